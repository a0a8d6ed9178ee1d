#include "simulator/execution/kernels/gemm.hpp"

// The build renames Eigen's namespace in each copy. Otherwise the linker would keep one copy of each of
// its templates, and might run AVX-512 code on a processor that has none.
#include <Eigen/Core>

namespace jplt {

// NOLINTNEXTLINE(readability-non-const-parameter): c is written through the map
void JPLT_GEMM(const double* a, const double* b, double* c, std::ptrdiff_t rows, std::ptrdiff_t inner,
               std::ptrdiff_t columns) {
  using Dense = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  Eigen::Map<Dense>(c, rows, columns).noalias() =
      Eigen::Map<const Dense>(a, rows, inner) * Eigen::Map<const Dense>(b, inner, columns);
}

}  // namespace jplt
