#include <fmt/format.h>

#include "models/base/errors.hpp"
#include "reports/text.hpp"
#include "verifier/bounds/rates.hpp"
#include "verifier/cli/output.hpp"
#include "verifier/cli/terminal.hpp"
#include "verifier/input/ranges.hpp"

namespace jplt::cli {
namespace {

RateSweep sweep_of(const Arguments& arguments, const std::string& ratio_text) {
  const auto ratio = Fraction::parse(ratio_text);
  if (!ratio || *ratio <= 0 || *ratio > 1) {
    throw InputError(fmt::format("{}: expected L/D above 0 and at most 1, such as 0.4 or 2/5; found {}",
                                 arguments.origin("ratio"), excerpt(ratio_text)));
  }
  RateSweep sweep{arguments.whole("K", 1, most_messages), *ratio, {}};
  const std::string sizes = arguments.has("D") ? arguments.text("D") : fmt::format("1..{}", sweep.K);
  for (const std::uint64_t D : parse_range(sizes, arguments.origin("D"), most_messages)) {
    if (D <= sweep.K && (*ratio * D).denominator() == 1) sweep.sizes.push_back(D);
  }
  if (sweep.sizes.empty()) {
    throw InputError(fmt::format(
        "no D in {} fits: it must be at most K = {}, and a multiple of {} so that L = {} D is whole", sizes,
        sweep.K, ratio->denominator().str(), ratio_text));
  }
  return sweep;
}

int run_rates(const Arguments& arguments) {
  Output output(arguments);
  const auto plot = side_file(arguments, "plot");
  std::vector<RateSweep> sweeps;
  for (const std::string& ratio : split(arguments.text("ratio"), ','))
    sweeps.push_back(sweep_of(arguments, ratio));
  if (plot) plot->commit(rates_chart(sweeps));
  output.commit(rates_table(sweeps));
  return all_holds;
}

}  // namespace

Command rates_command() {
  return {"rates",
          "Compare the exact rates of the optimal, PIR-based and PLC-based schemes",
          "jplt rates -K n --ratio 0.4 [-D R] [--plot FILE.svg]",
          Flags{{"K", "N", "messages"},
                {"ratio", "RATIO", "L/D; each of a list gets a panel of the plot", "0.6,0.4"},
                {"D", "R", "sizes of the support (default: all for which L is whole)"},
                {"plot", "FILE.svg", "draw the rates against D"}} +
              output_flags(),
          {"jplt rates -K 1000 --ratio 0.4 -D 250,500",
           "jplt rates -K 1000 -D 10..1000:10 --plot figure1.svg --output rates.csv"},
          run_rates};
}

}  // namespace jplt::cli
