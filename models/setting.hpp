// The setting of a cell: what is wanted, who holds what, and who is asked. The engines are given this one
// value, and take from it what they may assume, such as the prior on supports and the best rate that theory
// allows.
#pragma once

#include <optional>
#include <string>

#include "models/algebra/field.hpp"
#include "models/base/fraction.hpp"

namespace jplt {

/// L combinations of D of K messages over GF(q).
struct Shape {
  std::size_t K = 0, D = 0, L = 0;
  std::uint64_t q = 0;

  [[nodiscard]] const Field& field() const { return Field::of(q); }
  /// Throws InputError unless 1 <= L <= D <= K and GF(q) is served.
  void validate() const;
  /// As `K=7 D=6 L=3 q=11`.
  [[nodiscard]] std::string str() const;
  auto operator<=>(const Shape&) const = default;
};

constexpr std::size_t most_servers = 64;

/// Each server holds all K messages. By default there is one, and the user holds none.
struct Parties {
  std::size_t servers = 1;    ///< N
  std::size_t colluding = 1;  ///< T: so many servers pool their queries
  std::size_t known = 0;      ///< M: the user holds so many messages, uniform among those outside the support

  [[nodiscard]] bool is_default() const { return *this == Parties{}; }
  auto operator<=>(const Parties&) const = default;
};

struct Setting {
  Shape shape;
  Parties parties{};

  /// Throws InputError for a bad shape, and unless 1 <= T <= N <= most_servers and D + M <= K.
  void validate() const;
  /// The shape, followed by `N=3 T=2` if there are several servers, and by `M=1` if messages are known.
  [[nodiscard]] std::string str() const;
  /// The supports, which are equally likely.
  [[nodiscard]] Count supports() const;
  /// The highest rate of a private, recoverable protocol, where a theorem gives it.
  [[nodiscard]] std::optional<Fraction> capacity() const;
  auto operator<=>(const Setting&) const = default;
};

}  // namespace jplt
