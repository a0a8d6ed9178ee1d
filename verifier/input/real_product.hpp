// The product of a real V and a real table, in a field that carries 18 digits.
//
// The server cannot round its table to suit V, which it must not learn. So it cuts each number into parts of
// seven digits, counted from the first digit of the column's largest number, and holds each part as a sample
// of its own: 3.14159265358979 is 3.141592 and 6.535897 and 9, each a ten-millionth of the one before. One
// query is answered for all parts. That leaves eleven digits for V, which the user rounds if need be, and
// the user adds up the parts of Z outside the field.
#pragma once

#include "verifier/input/dataset.hpp"
#include "verifier/input/matrix_values.hpp"

namespace jplt {

/// The table that the server holds. It is made from the data alone.
class ServerTable {
 public:
  static constexpr int part_digits = 7;
  static constexpr int most_parts = 6;

  explicit ServerTable(const Dataset& data);

  [[nodiscard]] std::size_t parts() const { return parts_; }
  /// Each part of that message is a whole multiple of ten to this power.
  [[nodiscard]] int unit(std::size_t message) const { return units_[message]; }
  [[nodiscard]] Element element(const Decimal& number, std::size_t message, std::size_t part) const;

 private:
  std::size_t parts_ = 1;
  std::vector<int> units_;
};

/// The user's side: the V that is asked for, and how Z is read.
class RealProduct {
 public:
  /// Throws InputError if Z is beyond the range of a double.
  RealProduct(const Dataset& data, const Positions& support, const FractionRows& V);

  [[nodiscard]] const Matrix& V() const { return V_; }
  /// How many coefficients were rounded.
  [[nodiscard]] std::size_t rounded() const { return rounded_; }
  /// The rows of V and the messages whose coefficient was rounded to 0.
  [[nodiscard]] const std::vector<std::pair<std::size_t, std::size_t>>& lost() const { return lost_; }
  /// The messages of the support that have digits below their last part, which are lost.
  [[nodiscard]] const Positions& cut() const { return cut_; }
  [[nodiscard]] bool is_exact() const { return rounded_ == 0 && cut_.empty(); }
  /// No printed entry of Z is further than this from the true one.
  [[nodiscard]] double error_bound() const { return error_bound_; }
  /// About the most characters that print() gives.
  [[nodiscard]] std::size_t width() const;

  /// If all of Z fits in the field, the parts' answers can be added there. By linearity that is the answer
  /// for the whole numbers, which is quicker to simulate, so those are given unless `every_part`.
  [[nodiscard]] Dataset::Encoding encoding(bool every_part) const;
  /// Combination l of sample n, from the answer to encoding(false).
  [[nodiscard]] std::string print(const Matrix& Z, std::size_t l, std::size_t n) const;

 private:
  void fit_row(std::size_t l, const Dataset& data, const Positions& support,
               const std::vector<Fraction>& row);

  ServerTable table_;
  Matrix V_;
  std::optional<int> whole_decimals_;  // those of Z, if all of it fits in the field
  std::vector<int> units_;  // else each part of a row of Z is a whole multiple of ten to this power
  std::size_t rounded_ = 0;
  std::vector<std::pair<std::size_t, std::size_t>> lost_;
  Positions cut_;
  double error_bound_ = 0;
};

}  // namespace jplt
