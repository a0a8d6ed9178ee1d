// The vector kernels for small matrices, behind plain function pointers.
#pragma once

#include <array>
#include <cstdint>
#include <memory>

#include "models/base/wide.hpp"

namespace jplt {

class Field;

/// Vector kernels for q <= 256, with a matrix row in one 16-byte register and products by byte shuffle.
/// There are at most 16 rows, each padded with zeros. The scalar twins are in linear.cpp and mds.cpp.
struct PackedField {
  /// What c does to x: c x, -c x or x / c.
  enum Factor { times, minus_times, over };
  /// The values of an additive function at x and at 16 x, for x < 16.
  struct alignas(16) ByNibble {
    std::array<std::uint8_t, 16> low{}, high{};
  };
  using ByElement = std::array<std::uint8_t, 256>;

  std::array<std::array<ByNibble, 256>, 3> products{};  ///< by Factor and c
  std::array<ByNibble, 4> residues{};                   ///< modulo p, p^2, ..., of x as an integer
  /// By Factor, the logarithms of c, -c and 1 / c, with 255 for c = 0; and back.
  alignas(16) std::array<ByElement, 3> logs{};
  alignas(16) ByElement power{};
  std::uint8_t p = 0, period = 0;  ///< the period is q - 1

  /// Brings the rows to reduced echelon form, and returns the rank.
  std::size_t (*reduce)(const PackedField&, std::uint8_t* rows, std::size_t count) = nullptr;
  /// The same for many matrices at once. Row i of matrix m is the `span` bytes, 8 or 16, from
  /// i stride + m span on. The stride is a multiple of 64. Each has `extra` more rows, which lose their part
  /// in its row space: one becomes zero just if it lies there.
  void (*reduce_many)(const PackedField&, std::uint8_t* rows, std::size_t count, std::size_t extra,
                      std::size_t span, std::size_t stride) = nullptr;
  /// Makes entry (row, column) 1, and the rest of its column 0.
  void (*pivot)(const PackedField&, std::uint8_t* rows, std::size_t count, std::size_t row,
                std::size_t column) = nullptr;
  /// out = a b, where a has `count` rows.
  void (*multiply)(const PackedField&, const std::uint8_t* a, std::size_t count, const std::uint8_t* b,
                   std::uint8_t* out) = nullptr;
  /// Whether a b = c.
  bool (*is_product)(const PackedField&, const std::uint8_t* a, std::size_t count, const std::uint8_t* b,
                     const std::uint8_t* c) = nullptr;
  /// Whether the rows of b lie in the row space of a.
  bool (*spans)(const PackedField&, const std::uint8_t* a, std::size_t count, const std::uint8_t* b,
                std::size_t b_count) = nullptr;
  /// Writes a basis of the dual of the rows as cut to the columns whose bits are set, and returns its size.
  std::size_t (*dual)(const PackedField&, const std::uint8_t* rows, std::size_t count, std::uint32_t columns,
                      std::uint8_t* out) = nullptr;
  /// Whether any `count` columns are independent, for 1 <= count <= columns.
  bool (*is_mds)(const PackedField&, const std::uint8_t* rows, std::size_t count,
                 std::size_t columns) = nullptr;
  /// Column j of out is the column of the rows that byte j of `from` names, or zero where that is 128.
  /// It comes in registers, since a vector load stalls on bytes that were just stored.
  void (*gather)(const std::uint8_t* rows, std::size_t count, Wide from, std::uint8_t* out) = nullptr;
  /// The columns whose bits are set become the first of out.
  void (*compress)(const std::uint8_t* rows, std::size_t count, std::uint32_t columns,
                   std::uint8_t* out) = nullptr;
  /// The first columns go to those of out whose bits are set, which are zero.
  void (*expand)(const std::uint8_t* rows, std::size_t count, std::uint32_t columns,
                 std::uint8_t* out) = nullptr;
};

/// The kernels that suit this processor. Null if q > 256, if there are none, or if JPLT_SCALAR is set.
std::shared_ptr<const PackedField> make_packed_field(const Field& field);

}  // namespace jplt
