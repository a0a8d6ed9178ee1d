#include "verifier/bounds/rates.hpp"

#include <fmt/format.h>

#include "reports/chart.hpp"

namespace jplt {

Table rates_table(const std::vector<RateSweep>& sweeps) {
  Table table{{{"K", Kind::number},
               {"D", Kind::number},
               {"L", Kind::number},
               {"jplt", Kind::fraction},
               {"pir", Kind::fraction},
               {"plc", Kind::fraction}}};
  for (const RateSweep& sweep : sweeps) {
    for (const std::uint64_t D : sweep.sizes) {
      const std::uint64_t L = sweep.combinations(D);
      const Rates rates(sweep.K, D, L);
      table.rows.push_back({std::to_string(sweep.K), std::to_string(D), std::to_string(L), rates.jplt.str(),
                            rates.pir.str(), rates.plc.str()});
    }
  }
  return table;
}

std::string rates_chart(const std::vector<RateSweep>& sweeps) {
  std::vector<LinePanel> panels;
  for (const RateSweep& sweep : sweeps) {
    LinePanel panel{
        fmt::format("K = {}, L/D = {:g}", sweep.K, sweep.ratio.to_double()),
        "support size D",
        "download rate",
        {{"optimal (JPLT): L/(K-D+L)", {}}, {"PIR-based: L/K", {}}, {"PLC-based: 1/(K-D+1)", {}}}};
    for (const std::uint64_t D : sweep.sizes) {
      const Rates rates(sweep.K, D, sweep.combinations(D));
      panel.series[0].points.emplace_back(D, rates.jplt.to_double());
      panel.series[1].points.emplace_back(D, rates.pir.to_double());
      panel.series[2].points.emplace_back(D, rates.plc.to_double());
    }
    panels.push_back(std::move(panel));
  }
  return line_chart("Download rate of the three schemes", panels);
}

}  // namespace jplt
