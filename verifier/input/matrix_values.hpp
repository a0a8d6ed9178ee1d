// The entries of a matrix that was read, as elements of a field or as rational numbers.
#pragma once

#include "models/algebra/matrix.hpp"
#include "models/base/fraction.hpp"
#include "reports/readers/matrix_reader.hpp"

namespace jplt {

using FractionRows = std::vector<std::vector<Fraction>>;

/// Throws FileError if the remarks name another field, or may choose another modulus.
void require_field(const Field& field, const Remarks& remarks, const Lines& file);

/// Each row must have `width` entries. A prime field also takes negative entries, fractions and factors.
/// Throws FileError, also if the text names another field.
std::vector<Matrix> blocks_over(const Field& field, const NumberRows& matrix, std::size_t width,
                                const Lines& file);

/// The rows of all blocks. Throws FileError, also if the text names a finite field.
FractionRows rational_rows(const NumberRows& matrix, const Lines& file);

}  // namespace jplt
