#include "verifier/paper/remarks.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace jplt {
namespace {

std::string scheme_remarks(const Evidence& runs) {
  Table table{{{"protocol"},
               {"masks"},
               {"rate in Remark 2"},
               {"has that rate", Kind::count},
               {"private, nontrivial cells", Kind::count},
               {"private, trivial cells", Kind::count},
               {"first leak"}}};
  for (const auto& [name, masks, formula, rate] :
       {std::tuple("pir", "none", "L/K", &Rates::pir),
        {"plc", "one for each run", "1/(K−D+1)", &Rates::plc},
        {"plc-one-mask", "one for all the runs", "1/(K−D+1)", &Rates::plc}}) {
    const Evidence decided = runs.where("protocol", name).where("model", "II").where("status", "decided");
    const Evidence rated = decided.where([](const Fact& f) { return !f["rate"].empty(); });
    const Evidence as_stated = rated.where([stated = rate](const Fact& f) {
      return f.figure("rate") == Rates(f.shape.K, f.shape.D, f.shape.L).*stated;
    });
    const Evidence kept = decided.where(&Fact::is_private);
    const Evidence leaks = decided.where("joint_privacy", "fails");
    table.rows.push_back({name, masks, formula, share_text(as_stated, rated),
                          share_text(kept.nontrivial(), decided.nontrivial()),
                          share_text(kept.trivial(), decided.trivial()),
                          decided.facts.empty() ? "not checked"
                          : leaks.facts.empty() ? "none"
                                                : cell_text(leaks.facts[0].shape)});
  }
  return "\n### The PIR-based and PLC-based schemes of Remark 2\n\nThe paper compares its rate with that of "
         "a PLC scheme from earlier work, applied to each combination separately. It does not say how the "
         "coins of the runs are related, and jplt does not have that scheme. `plc` and `plc-one-mask` are "
         "jplt's own stand-ins, which run `augmented` for each row of V. A leak in either is no fault of the "
         "paper. Runs with masks of their own can leak together, though each is private alone, because the "
         "rows of a V of full rank are not drawn independently.\n\nAll three are under Model II. A rate here "
         "is L over the rows downloaded; the paper divides by the entropy of the answer, which is smaller if "
         "the rows are dependent.\n\n" +
         render(table, Format::md);
}

std::string numerical_remarks() {
  Table gains{{{"L/D"},
               {"D", Kind::number},
               {"rate gained over PIR-based", Kind::number},
               {"download saved", Kind::number},
               {"the paper says"}}};
  const auto percent = [](const Fraction& share) { return fmt::format("{:.1f}%", 100 * share.to_double()); };
  for (const auto& [D, L, said] :
       {std::tuple(250U, 100U, "about 15%"), {500U, 200U, "about 30%"}, {250U, 150U, "about 10%"}}) {
    const Rates rates(1000, D, L);
    gains.rows.push_back({decimal_text(Fraction(L, D).str()), std::to_string(D),
                          percent(rates.jplt / rates.pir - 1), percent(1 - rates.pir / rates.jplt), said});
  }
  std::string text =
      "\n### The numbers in Remark 2\n\nThese follow from the paper's own formulas, at K = 1000 (`jplt rates "
      "-K 1000 -D 250,500`). The paper gives its percentages as gains in rate. They match the download "
      "saved, and the gain in rate is larger than it says.\n\n" +
      render(gains, Format::md) + "\n![Rates against D](figure1.svg)\n\n";
  for (const RateSweep& sweep : figure_one()) {
    const auto rates = [&](std::uint64_t D) { return Rates(sweep.K, D, sweep.combinations(D)); };
    const bool grows = std::ranges::is_sorted(sweep.sizes, {},
                                              [&](std::uint64_t D) { return rates(D).jplt - rates(D).pir; });
    const std::uint64_t widest =
        std::ranges::max(sweep.sizes, {}, [&](std::uint64_t D) { return rates(D).jplt - rates(D).plc; });
    text += fmt::format(
        "- For L/D = {}, the lead over the PIR-based scheme {} with D. That over the PLC-based scheme is "
        "widest at D = {}.\n",
        decimal_text(sweep.ratio.str()), grows ? "grows" : "does not always grow", widest);
  }
  return text;
}

std::string appendix_remarks(const std::vector<GridResult>& results) {
  std::string text;
  for (const GridResult& result : results) {
    if (result.command != "posterior") continue;
    const std::size_t column = result.table.index_of("possible");
    const auto possible =
        std::ranges::count_if(result.table.rows, [&](const TextRow& row) { return row[column] == "yes"; });
    text += fmt::format("- {}: {} of the {} supports are possible.\n", table_link(result), possible,
                        result.table.rows.size());
  }
  return "\n### The appendices, and slips in the text\n\nThe test suite replays both worked examples from "
         "the paper's own choices, and gets its matrices. The R of Appendix B is not printed, so it is "
         "solved from G.\n\nThe paper offers the query of Appendix B for Model II, and warns that its "
         "protocol may not serve Model I. A support is possible if the query holds a V of the model "
         "there:\n\n" +
         text +
         "\nThree slips, found by reading, affect no theorem. The appendices give the PLC-based rate as "
         "1/(K−D), and Remark 2 as 1/(K−D+1). The rate of a linear protocol is L/d_ave, where the text has "
         "1/d_ave. The answer of the GRS protocol should read X_π(j) for X_j.\n";
}

}  // namespace

std::vector<RateSweep> figure_one() {
  std::vector<std::uint64_t> sizes;
  for (std::uint64_t D = 10; D <= 1000; D += 10) sizes.push_back(D);
  return {{1000, Fraction(3, 5), sizes}, {1000, Fraction(2, 5), sizes}};
}

std::string remarks_markdown(const std::vector<GridResult>& results) {
  return scheme_remarks(Evidence(results, "verify")) + numerical_remarks() + appendix_remarks(results);
}

}  // namespace jplt
