// Linear algebra: echelon forms, duals, shortening and solving. A code is given by any matrix whose rows
// span it.
#pragma once

#include <optional>

#include "models/algebra/matrix.hpp"

namespace jplt {

/// Brings a to reduced row echelon form in place, zero rows last, and returns its rank.
std::size_t reduce(Matrix& a);
/// The scalar twin of reduce().
std::size_t reduce_scalar(Matrix& a);
/// Within `count` rows from `first`, makes the nonzero entry (row, column) 1 and the rest of its column 0.
void pivot(Matrix& a, SizeArgument first, SizeArgument count, SizeArgument row, SizeArgument column);
void swap_rows(Matrix& a, SizeArgument i, SizeArgument k);
/// For inner loops, whose arguments are known to fit.
void unchecked_pivot(Matrix& a, std::size_t first, std::size_t count, std::size_t row, std::size_t column);
void unchecked_swap_rows(Matrix& a, std::size_t i, std::size_t k);

Matrix operator*(const Matrix& a, const Matrix& b);
/// The scalar twin of the product.
Matrix multiply_scalar(const Matrix& a, const Matrix& b);
/// Whether a b = c.
bool is_product(const Matrix& a, const Matrix& b, const Matrix& c);

std::size_t rank(Matrix a);
/// The one basis of a's row space that is in reduced echelon form.
Matrix row_space(Matrix a);
/// The leading column of each nonzero row of an echelon form. Any other matrix is an InputError.
Positions pivot_columns(const Matrix& echelon);
/// A basis of the dual code: a parity-check matrix.
Matrix dual(const Matrix& a);
/// The scalar twin of dual().
Matrix dual_scalar(const Matrix& a);
/// The codewords that vanish outside `support`, cut down to it, in reduced echelon form.
Matrix shorten(const Matrix& code, const Positions& support);
/// Whether each row of b lies in the row space of a.
bool spans(const Matrix& a, const Matrix& b);
/// Some T with T a = b, by elimination.
std::optional<Matrix> solve_left(const Matrix& a, const Matrix& b);

}  // namespace jplt
