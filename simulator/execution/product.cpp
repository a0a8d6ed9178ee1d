#include "simulator/execution/product.hpp"

#include <bit>
#include <cstdlib>

#include "models/algebra/linear.hpp"
#include "models/base/deadline.hpp"
#include "models/base/wide.hpp"
#include "simulator/execution/kernels/gemm.hpp"
#include "simulator/parallel/threads.hpp"

namespace jplt {
namespace {

constexpr std::size_t longest_limb = 22;
constexpr std::size_t columns_at_once = 256;
/// Eigen cannot be stopped, so a tall matrix goes to it in parts.
constexpr std::size_t rows_at_once = 1024;

Gemm* best_gemm() {
#ifdef JPLT_X86_KERNELS
  if (std::getenv("JPLT_SCALAR") == nullptr && __builtin_cpu_supports("avx2") &&
      __builtin_cpu_supports("fma")) {
    return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") ? gemm_avx512 : gemm_avx2;
  }
#endif
  return gemm_plain;
}

double limb_of(Element x, std::size_t limb, std::size_t bits) {
  return static_cast<std::int32_t>(x >> (limb * bits) & ((Element{1} << bits) - 1));
}

}  // namespace

Multiplier::Multiplier(Matrix a) : a_(std::move(a)) {
  if (!a_.field().is_prime() || a_.rows() * a_.columns() < 64) return;
  const std::size_t bits = std::bit_width(a_.field().order() - 1);
  limbs_ = (bits + longest_limb - 1) / longest_limb;
  limb_bits_ = (bits + limbs_ - 1) / limbs_;
  span_ = std::size_t{1} << (53 - 2 * limb_bits_);
  for (std::size_t first = 0; first < a_.columns(); first += span_) {
    auto& panel = panels_.emplace_back();
    const std::size_t end = std::min(a_.columns(), first + span_);
    panel.reserve(limbs_ * a_.rows() * (end - first));
    for (std::size_t limb = 0; limb < limbs_; ++limb) {
      for (std::size_t i = 0; i < a_.rows(); ++i) {
        count_work(end - first);
        for (std::size_t k = first; k < end; ++k)
          panel.push_back(limb_of(a_.unchecked_get(i, k), limb, limb_bits_));
      }
    }
  }
}

void Multiplier::multiply_columns(const Matrix& b, std::size_t first, std::size_t count, Matrix& c) const {
  static Gemm* const gemm = best_gemm();
  const Field& f = a_.field();
  const std::size_t rows = a_.rows();
  // Kept between calls, since fresh pages cost as much as the product itself.
  thread_local std::vector<double> cut;
  thread_local std::vector<double> sums;
  cut.resize(std::max(cut.size(), std::min(span_, b.rows()) * count));
  sums.resize(std::max(sums.size(), limbs_ * rows * count));
  for (std::size_t panel = 0; panel < panels_.size(); ++panel) {
    const std::size_t top = panel * span_;
    const std::size_t inner = std::min(span_, b.rows() - top);
    for (std::size_t limb = 0; limb < limbs_; ++limb) {
      for (std::size_t k = 0; k < inner; ++k) {
        for (std::size_t j = 0; j < count; ++j)
          cut[k * count + j] = limb_of(b.unchecked_get(top + k, first + j), limb, limb_bits_);
      }
      for (std::size_t row = 0; row < limbs_ * rows; row += rows_at_once) {
        const std::size_t height = std::min(rows_at_once, limbs_ * rows - row);
        count_work(height * inner * count);
        gemm(&panels_[panel][row * inner], cut.data(), &sums[row * count],
             static_cast<std::ptrdiff_t>(height), static_cast<std::ptrdiff_t>(inner),
             static_cast<std::ptrdiff_t>(count));
      }
      for (std::size_t of_a = 0; of_a < limbs_; ++of_a) {
        const FixedFactor shifted(f.pow(2 % f.order(), (limb + of_a) * limb_bits_), f.order());
        for (std::size_t i = 0; i < rows; ++i) {
          const double* row = &sums[(of_a * rows + i) * count];
          for (std::size_t j = 0; j < count; ++j) {
            const Element sum = c.unchecked_get(i, first + j) +
                                shifted(static_cast<Element>(static_cast<std::int64_t>(row[j])));
            c.unchecked_set(i, first + j, std::min(sum, sum - f.order()));
          }
        }
      }
    }
  }
}

Matrix Multiplier::operator()(const Matrix& b) const {
  if (a_.columns() != b.rows() || &a_.field() != &b.field() || b.columns() <= 16) return a_ * b;
  Matrix c(a_.field(), a_.rows(), b.columns());
  parallel_for((b.columns() + columns_at_once - 1) / columns_at_once,
               [&](std::size_t /*worker*/, std::uint64_t part) {
                 const std::size_t first = part * columns_at_once;
                 const std::size_t count = std::min(columns_at_once, b.columns() - first);
                 if (!panels_.empty()) return multiply_columns(b, first, count, c);
                 const Matrix some = a_ * take_columns(b, run_of(first, count));
                 for (std::size_t i = 0; i < c.rows(); ++i) {
                   for (std::size_t j = 0; j < count; ++j)
                     c.unchecked_set(i, first + j, some.unchecked_get(i, j));
                 }
               });
  return c;
}

}  // namespace jplt
