// The vector kernels for small matrices, behind plain function pointers.
#pragma once

#include <array>
#include <cstdint>
#include <memory>

#include "models/base/wide.hpp"

namespace jplt {

class Field;

/// Vector kernels for q <= 16, with a matrix row in one 16-byte register and products by byte shuffle.
/// Rows lie 16 bytes apart, and there are at most 16. The scalar twins are in linear.cpp.
struct PackedField {
  using Table = std::array<std::uint8_t, 16>;
  alignas(16) std::array<Table, 16> times{};        ///< [c][x] = c x
  alignas(16) std::array<Table, 16> minus_times{};  ///< [c][x] = -c x
  alignas(16) std::array<Table, 16> over{};         ///< [c][x] = x / c
  alignas(16) Table low_digit{};                    ///< x modulo p
  /// Logarithms of x, 1/x and -x, with 255 for x = 0; and back.
  alignas(16) Table log{}, inverse_log{}, minus_log{}, power{};
  std::uint8_t p = 0, q = 0;

  /// Brings the rows to reduced echelon form, and returns the rank.
  std::size_t (*reduce)(const PackedField&, std::uint8_t* rows, std::size_t count) = nullptr;
  /// The same for many matrices at once. Row i of matrix m is the `span` bytes, 8 or 16, from
  /// i stride + m span on. The stride is a multiple of 64.
  void (*reduce_many)(const PackedField&, std::uint8_t* rows, std::size_t count, std::size_t span,
                      std::size_t stride) = nullptr;
  /// Makes entry (row, column) 1, and the rest of its column 0.
  void (*pivot)(const PackedField&, std::uint8_t* rows, std::size_t count, std::size_t row,
                std::size_t column) = nullptr;
  /// out = a b, where a is `count` by `inner`.
  void (*multiply)(const PackedField&, const std::uint8_t* a, std::size_t count, std::size_t inner,
                   const std::uint8_t* b, std::uint8_t* out) = nullptr;
  /// Column j of out is the column of the rows that byte j of `from` names, or zero where that is 128.
  /// It comes in registers, since a vector load stalls on bytes that were just stored.
  void (*gather)(const std::uint8_t* rows, std::size_t count, Wide from, std::uint8_t* out) = nullptr;
};

/// The kernels that suit this processor. Null if q > 16, if there are none, or if JPLT_SCALAR is set.
std::shared_ptr<const PackedField> make_packed_field(const Field& field);

}  // namespace jplt
