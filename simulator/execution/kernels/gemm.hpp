// c = a b for row-major doubles: Eigen's blocked product, compiled once for each instruction set.
#pragma once

#include <cstddef>

namespace jplt {

using Gemm = void(const double* a, const double* b, double* c, std::ptrdiff_t rows, std::ptrdiff_t inner,
                  std::ptrdiff_t columns);
Gemm gemm_plain, gemm_avx2, gemm_avx512;

}  // namespace jplt
