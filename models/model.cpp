#include "models/model.hpp"

#include <algorithm>
#include <cmath>

#include "models/algebra/counting.hpp"
#include "models/algebra/linear.hpp"
#include "models/algebra/listing.hpp"
#include "models/base/errors.hpp"
#include "models/base/names.hpp"
#include "models/base/wide.hpp"
#include "models/grs.hpp"
#include "models/mds.hpp"
#include "models/random_coins.hpp"

namespace jplt {
namespace {

bool all_signs(const Matrix& v) {
  for (std::size_t i = 0; i < v.rows(); ++i) {
    for (std::size_t j = 0; j < v.columns(); ++j) {
      if (v(i, j) != 1 && v(i, j) != v.field().neg(1)) return false;
    }
  }
  return true;
}

Count grs_code_count(std::uint64_t q, std::size_t n, std::size_t k) {
  if (n > q) return 0;
  if (k == n) return 1;
  return Count(q - 1).pow(n - 1) * (k == 1 || k + 1 == n ? 1 : falling(q - 2, n - 3));
}

/// Inclusion and exclusion over the zero columns.
Count dense_count(const Shape& s) {
  Count total;
  for (std::size_t zeros = 0; zeros + s.L <= s.D; ++zeros) {
    total += binomial(s.D, zeros) * full_rank_count(s.q, s.L, s.D - zeros) * (zeros % 2 == 0 ? 1 : -1);
  }
  return total;
}

/// A matrix with independent columns, each uniform over what the model allows there.
Matrix draw_columns(const Model& model, const Shape& s, Coins& coins) {
  const Elements letters = model.alphabet(s.field());
  Matrix v(s.field(), s.L, s.D);
  for (std::size_t j = 0; j < s.D; ++j) {
    bool zero = true;
    do {
      for (std::size_t i = 0; i < s.L; ++i) {
        v.set(i, j, letters.empty() ? coins.pick(s.q) : letters[coins.pick(letters.size())]);
        zero = zero && v(i, j) == 0;
      }
    } while (zero && model.kind == Model::Kind::dense);
  }
  return v;
}

std::optional<Matrix> independent_rows(const Matrix& vectors, std::size_t rows) {
  Positions chosen = pivot_columns(row_space(transpose(vectors)));
  if (chosen.size() < rows) return std::nullopt;
  chosen.resize(rows);
  return transpose(take_columns(transpose(vectors), chosen));
}

}  // namespace

const std::vector<Model>& Model::all() {
  constexpr Symmetries every{true, true, true, true};
  static const std::vector<Model> models{
      {Kind::mds, "I", "MDS (the paper's Model I)", every},
      {Kind::full_rank, "II", "full rank (the paper's Model II)", every | Symmetries{.linear = true}},
      {Kind::grs, "grs", "generators of a GRS code with D distinct finite points", every},
      {Kind::dense, "dense", "full rank with no zero column", every},
      {Kind::signs, "signs", "full rank with every entry +1 or -1", {false, false, true, true}}};
  return models;
}

const Model& Model::named(std::string_view name) {
  std::vector<std::string> names;
  for (const Model& model : all()) names.push_back(model.name);
  if (name == "1" || name == "2")
    throw InputError("unknown model '" + std::string(name) + "'; did you mean '" +
                     names[name == "1" ? 0 : 1] + "'?");
  return all()[find_name(name, names, "model")];
}

bool Model::contains(const Matrix& v) const {
  if (kind == Kind::mds) return is_mds(v);
  if (kind == Kind::grs) return least_grs_pair(v).has_value();
  if (kind == Kind::dense && has_zero_column(v)) return false;
  if (kind == Kind::signs && !all_signs(v)) return false;
  return rank(v) == v.rows();
}

Elements Model::alphabet(const Field& field) const {
  if (kind != Kind::signs) return {};
  return field.characteristic() == 2 ? Elements{1} : Elements{1, field.neg(1)};
}

std::optional<Count> Model::count(const Shape& s) const {
  if (kind == Kind::full_rank) return full_rank_count(s.q, s.L, s.D);
  if (kind == Kind::dense) return dense_count(s);
  if (kind == Kind::grs) return grs_code_count(s.q, s.D, s.L) * full_rank_count(s.q, s.L, s.L);
  if (kind == Kind::mds) {
    const auto codes = mds_code_count(s.q, s.D, s.L);
    return codes ? std::optional(*codes * full_rank_count(s.q, s.L, s.L)) : std::nullopt;
  }
  if (s.q % 2 == 0) return s.L == 1 ? 1 : 0;
  const Count rows = Count(2).pow(s.D);
  if (s.L <= 2) return s.L == 1 ? rows : rows * (rows - 2);
  return std::nullopt;
}

std::optional<Matrix> Model::draw(const Shape& s, Coins& coins) const {
  const Field& f = s.field();
  if (kind == Kind::signs && s.q % 2 == 0 && s.L > 1) return std::nullopt;
  if (!is_mds_only()) {
    while (true) {
      Matrix v = draw_columns(*this, s, coins);
      if (contains(v)) return v;
    }
  }
  Matrix code = Matrix::identity(f, s.L, s.L);
  if (kind == Kind::grs) {
    if (s.D > s.q) return std::nullopt;
    // Every GRS code comes from equally many pairs.
    code = grs_generator(f, {coins.nonzero(f, s.D), coins.distinct(s.q, s.D)}, s.L);
  } else {
    const auto rest = coins.mds_columns(code, s.D - s.L);
    if (!rest) return std::nullopt;
    code = beside(code, *rest);
  }
  return random_full_rank(f, s.L, s.L, coins) * code;
}

std::optional<Matrix> Model::find_in(const Matrix& code, std::size_t rows, const Budget& budget) const {
  const Field& f = code.field();
  if (code.rows() < rows) return std::nullopt;
  if (kind == Kind::full_rank) return take_rows(code, 0, rows);
  if (has_zero_column(code)) return std::nullopt;
  if (kind == Kind::signs) return independent_rows(sign_vectors(code, budget), rows);
  if (code.rows() == rows) return contains(code) ? std::optional(code) : std::nullopt;
  // Luck settles most codes that hold a V. Only the full list can show that one holds none.
  RandomCoins coins(1);
  if (code.rows() == code.columns() && code.columns() <= f.order()) {
    return grs_generator(f, {coins.nonzero(f, code.columns()), coins.distinct(f.order(), code.columns())},
                         rows);
  }
  for (int attempt = 0; attempt < 16; ++attempt) {
    Matrix v = random_matrix(f, rows, code.rows(), coins) * code;
    if (contains(v)) return v;
  }
  const Listing subspaces = Listing::subspaces(f, rows, code.rows());
  for (std::uint64_t i = 0; i < subspaces.size(); ++i) {
    if (i % 256 == 0) budget.poll();
    // A stride that is prime to the size visits them all, and finds a common kind sooner than counting up.
    constexpr std::uint64_t stride = (std::uint64_t{1} << 61) - 1;
    Matrix v = subspaces[subspaces.size() < stride ? multiply_mod(i, stride, subspaces.size()) : i] * code;
    if (contains(v)) return v;
  }
  return std::nullopt;
}

Matrix sign_vectors(const Matrix& code, const Budget& budget) {
  const Matrix basis = row_space(code);
  const Listing signs =
      Listing::matrices(code.field(), 1, basis.rows(), Model::named("signs").alphabet(code.field()));
  std::vector<std::vector<Element>> found;
  for (std::uint64_t i = 0; i < signs.size(); ++i) {
    if (i % 256 == 0) budget.poll();
    const Matrix word = signs[i] * basis;
    if (all_signs(word)) found.push_back(word.to_rows()[0]);
  }
  return found.empty() ? Matrix(code.field(), 0, code.columns()) : Matrix(code.field(), found);
}

}  // namespace jplt
