// The rates of the optimal, PIR-based and PLC-based schemes, as a table and a chart.
#pragma once

#include "models/base/fraction.hpp"
#include "reports/table.hpp"

namespace jplt {

/// L over the download of the optimal, the PIR-based and the PLC-based scheme.
struct Rates {
  Rates(std::uint64_t K, std::uint64_t D, std::uint64_t L)
      : jplt(L, K - D + L), pir(L, K), plc(1, K - D + 1) {}

  Fraction jplt, pir, plc;
};

/// The supports of these sizes, each with L = ratio D.
struct RateSweep {
  std::uint64_t K;
  Fraction ratio;
  std::vector<std::uint64_t> sizes;  ///< each gives a whole L

  [[nodiscard]] std::uint64_t combinations(std::uint64_t D) const {
    return (ratio * D).to_unsigned().value();
  }
};

Table rates_table(const std::vector<RateSweep>& sweeps);
/// A panel for each sweep.
std::string rates_chart(const std::vector<RateSweep>& sweeps);

}  // namespace jplt
