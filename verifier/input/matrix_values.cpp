#include "verifier/input/matrix_values.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "models/base/errors.hpp"
#include "reports/text.hpp"
#include "verifier/input/fixed_point.hpp"

namespace jplt {
namespace {

Decimal decimal_in(std::string_view text) {
  const auto number = parse_decimal(text);
  if (!number) throw InputError("expected a number, found " + excerpt(text));
  return *number;
}

Element element_in(std::string_view entry, const Field& field) {
  const std::size_t slash = entry.find('/');
  if (slash == std::string_view::npos) return exact_element(decimal_in(entry), field);
  if (!field.is_prime())
    throw InputError(fmt::format("{} is a fraction; write an element of GF({}) as a whole number",
                                 excerpt(entry), field.order()));
  const Element bottom = exact_element(decimal_in(entry.substr(slash + 1)), field);
  if (bottom == 0) throw InputError(excerpt(entry) + " divides by zero");
  return field.div(exact_element(decimal_in(entry.substr(0, slash)), field), bottom);
}

Fraction rational_in(std::string_view entry) {
  const std::size_t slash = entry.find('/');
  const auto top = Fraction::parse(entry.substr(0, slash));
  const auto bottom =
      slash == std::string_view::npos ? Fraction(1) : Fraction::parse(entry.substr(slash + 1));
  if (!top || !bottom) throw InputError(excerpt(entry) + " has too many digits");
  if (bottom->is_zero()) throw InputError(excerpt(entry) + " divides by zero");
  return slash == std::string_view::npos ? *top : *top / *bottom;
}

/// As `a`, `w2`, `FF` or `alpha`.
bool may_be_element(const std::string& name) {
  const std::string stem = lower_case(name.substr(0, name.find_first_of("_0123456789")));
  return width_of(stem) <= 2 ||
         Token{stem}.is({"alpha", "beta", "gamma", "omega", "zeta", "theta", "zero", "one"});
}

/// Gives an InputError its place in the file.
template <class Convert>
auto placed(const Lines& file, std::size_t row, std::size_t column, Convert convert) {
  try {
    return convert();
  } catch (const InputError& error) {
    file.refuse(row, column, error.what());
  }
}

}  // namespace

void require_field(const Field& field, const Remarks& remarks, const Lines& file) {
  if (!remarks.about_modulus.empty()) throw FileError(remarks.about_modulus);
  for (const auto& [line, order, is_ring] : remarks.fields) {
    if (order != field.order())
      file.refuse(line, 0, fmt::format("it names GF({}), but q is {}", order, field.order()));
    if (is_ring && !field.is_prime())
      file.refuse(line, 0, fmt::format("it names the integers modulo {0}, which are not GF({0})", order));
  }
}

std::vector<Matrix> blocks_over(const Field& field, const NumberRows& matrix, std::size_t width,
                                const Lines& file) {
  require_field(field, matrix.remarks, file);
  if (!field.is_prime() && !matrix.header_is_sure && !matrix.header.empty() &&
      std::ranges::all_of(matrix.header, may_be_element)) {
    file.refuse(
        0, 0,
        fmt::format("its first line may be a header, or elements of GF({}) such as {}; leave a header "
                    "out, and write each element as a whole number",
                    field.order(), excerpt(matrix.header[0])));
  }
  if (!matrix.factors.empty() && !field.is_prime()) {
    file.refuse(matrix.factor_line, 0,
                fmt::format("the factor {} could mean two things in GF({}); multiply it in",
                            excerpt(matrix.factors[0]), field.order()));
  }
  Element factor = 1;
  for (const std::string& text : matrix.factors)
    factor = field.mul(factor, placed(file, matrix.factor_line, 0, [&] { return element_in(text, field); }));
  std::vector<Matrix> blocks;
  for (auto row = matrix.rows.begin(); blocks.size() < matrix.blocks;) {
    auto end = row;
    while (end != matrix.rows.end() && end->block == blocks.size()) ++end;
    Matrix& block = blocks.emplace_back(field, static_cast<std::size_t>(end - row), width);
    for (std::size_t i = 0; row != end; ++row, ++i) {
      for (std::size_t j = 0; j < width; ++j) {
        const Element entry =
            placed(file, row->line, j + 1, [&] { return element_in(row->entries.at(j), field); });
        if (matrix.is_coerced && entry >= field.characteristic()) {
          file.refuse(row->line, j + 1,
                      fmt::format("Sage, Magma and GAP take {} modulo {}, but jplt takes its digits for a "
                                  "polynomial; if that is meant, give the entries without the field",
                                  entry, field.characteristic()));
        }
        block.set(i, j, field.mul(factor, entry));
      }
    }
  }
  return blocks;
}

FractionRows rational_rows(const NumberRows& matrix, const Lines& file) {
  for (const auto& [line, order, is_ring] : matrix.remarks.fields)
    file.refuse(line, 0,
                fmt::format("it names GF({}), but no q is given, so entries are real numbers", order));
  Fraction factor = 1;
  for (const std::string& text : matrix.factors)
    factor *= placed(file, matrix.factor_line, 0, [&] { return rational_in(text); });
  FractionRows rows;
  for (const NumberRows::Row& row : matrix.rows) {
    auto& values = rows.emplace_back();
    for (const std::string& entry : row.entries)
      values.push_back(factor *
                       placed(file, row.line, values.size() + 1, [&] { return rational_in(entry); }));
  }
  return rows;
}

}  // namespace jplt
