#include "verifier/paper/claims.hpp"

#include <fmt/format.h>

#include <algorithm>
#include "reports/escape.hpp"
#include "verifier/bounds/rates.hpp"

namespace jplt {
namespace {

using Test = std::function<bool(const Fact&)>;

bool is_optimal(const Fact& f) {
  return f["joint_privacy"] == "holds" && f["recoverability"] == "holds" && f["converse"] == "tight";
}
bool is_private(const Fact& f) { return f["joint_privacy"] == "holds"; }
bool is_settled(const Fact& f) {
  return f["status"] != "empty" && f["status"] != "undecided" && f["proof"] != "undecided";
}
bool has_enough_points(const Fact& f) { return f.shape.q >= f.shape.K; }
bool is_proved(const Fact& f) { return f["proof"] == "holds"; }

std::string claim(const std::string& name, const std::string& checked, const Evidence& all, const Test& test,
                  const std::string& if_it_fails = "**fails**") {
  const Evidence settled = all.where(is_settled);
  const Evidence against = settled.where(std::not_fn(test));
  const std::string outcome =
      settled.facts.empty()   ? "not checked"
      : against.facts.empty() ? fmt::format("stands in {} of {} cells", settled.cells(), settled.cells())
                              : fmt::format("{} in {} of {} cells, first at {}", if_it_fails, against.cells(),
                                            settled.cells(), cell_text(against.facts[0].shape));
  return fmt::format("| {} | {} | {} | {} | {} |\n", name, checked, settled.range(), outcome,
                     settled.commands());
}

std::string converse_claims(const Evidence& census, const Evidence& runs) {
  const Evidence one = census.where("model", "I");
  const Evidence two = census.where("model", "II");
  const Test is_top = [](const Fact& f) {
    return f.figure("dimension") == f.shape.K - f.shape.D + f.shape.L;
  };
  const Test allows_all = [](const Fact& f) {
    return f.figure("min_posterior") > 0 && f["converse"] != "exceeded";
  };
  const Evidence sound = runs.where("joint_privacy", "holds").where("recoverability", "holds");
  const char* necessary =
      "only through its consequences: each private, recoverable protocol leaves every support possible, and "
      "none exceeds capacity";
  return claim("Lemma 1: the necessary condition, Model I", necessary, sound.where("model", "I"),
               allows_all) +
         claim("Lemma 2 and Theorem 1: the converse, Model I",
               "of all codes, none below dimension K−D+L serves every support; at K−D+L just the MDS codes "
               "do, and their windows reach that rank",
               one, is_proved) +
         claim("Proposition 1: the symmetry of MDS codes",
               "each MDS code has one MDS subcode of the stated dimension on each large enough set",
               one.where(is_top).where([](const Fact& f) { return f["serving"] != "0"; }), is_proved) +
         claim("Lemma 4: the necessary condition, Model II", necessary, sound.where("model", "II"),
               allows_all) +
         claim("Lemma 5 and Theorem 2: the converse, Model II",
               "none below dimension K−D+L serves every support; at K−D+L all do, and their stacked demands "
               "reach that rank",
               two, is_proved);
}

std::string protocol_claims(const Evidence& runs, const Evidence& optima) {
  const Evidence mds = runs.where("protocol", "mds").where("model", "I");
  const Evidence grs = runs.where("protocol", "grs").where("model", "grs").where(has_enough_points);
  const Evidence augmented =
      runs.where("protocol", "augmented").where("model", "II").where(has_enough_points);
  std::map<Shape, bool> reached;
  for (const auto& [sizes, group] : optima.where("model", "I").by_sizes())
    reached[sizes] = !group.where("attains_capacity", "yes").facts.empty();
  const Test is_reached = [&](const Fact& f) { return reached[{f.shape.K, f.shape.D, f.shape.L, 0}]; };
  const Evidence example = runs.where([](const Fact& f) {
    return f.shape == Shape{10, 5, 2, 11} && (f["protocol"] == "augmented") == (f["model"] == "II");
  });
  return claim("Lemma 3: the Specialized MDS Code protocol is private",
               "`mds`, with the extension uniform over all", mds.where("status", "decided"), is_private) +
         claim(
             "The same protocol recovers Z", "`mds` with q ≥ K never lacks an extension",
             mds.where(has_enough_points), [](const Fact& f) { return f["recoverability"] == "holds"; },
             "aborts") +
         claim("Theorem 1: the capacity is reached, Model I",
               "for each (K,D,L), some private protocol reaches it at some q of the grid",
               optima.where("model", "I"), is_reached, "not shown") +
         claim("The Specialized GRS Code protocol",
               "`grs` with q ≥ K is private in every entry of G, recoverable and at capacity", grs,
               is_optimal) +
         claim("Lemma 6 and Theorem 2: the Specialized Augmented Code protocol",
               "`augmented` with q ≥ K is private, recoverable and at capacity", augmented, is_optimal) +
         claim("The cell of both appendices",
               "`mds` and `grs` under Model I, and `augmented` under Model II, are private, recoverable and "
               "at capacity",
               example, is_optimal);
}

std::string remark_claims(const Evidence& runs) {
  const Evidence decided = runs.where("status", "decided");
  const Evidence extremes = decided.where("protocol", "augmented").where([](const Fact& f) {
    return f.shape.L == 1 || f.shape.L == f.shape.D;
  });
  const Evidence schemes =
      decided.where([](const Fact& f) { return f["protocol"] == "pir" || f["protocol"] == "plc"; });
  const Test has_stated_rate = [](const Fact& f) {
    const Rates rates(f.shape.K, f.shape.D, f.shape.L);
    return f.figure("rate") == (f["protocol"] == "pir" ? rates.pir : rates.plc);
  };
  return claim("Remark 1: the cases L = 1 and L = D", "the measured download of `augmented` is K−D+1, and K",
               extremes,
               [](const Fact& f) {
                 return f.figure("download") == (f.shape.L == 1 ? f.shape.K - f.shape.D + 1 : f.shape.K);
               }) +
         claim("Remark 2: the rates of the PIR-based and PLC-based schemes",
               "the measured rates are L/K and 1/(K−D+1)", schemes, has_stated_rate) +
         claim("Remark 2: the PLC-based approach is jointly private",
               "`plc`, made of independent runs of `augmented`, under Model II",
               schemes.where("protocol", "plc").where("model", "II"), is_private);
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
      "\n### The numbers in Remark 2\n\nAt K = 1000 (`jplt rates -K 1000 -D 250,500`), the paper's "
      "percentages match the download saved, not the rate gained.\n\n" +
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
    text += fmt::format("- {}: {} of the {} supports are possible.\n", markdown_text(result.table_file),
                        possible, result.table.rows.size());
  }
  return "\n### The appendices, and slips in the text\n\nThe test suite replays both worked examples from "
         "the paper's own choices, and gets its matrices. "
         "Appendix B's query is private under Model II; under a narrower model it rules supports out.\n\n" +
         text +
         "\nThe appendices give the PLC-based rate as 1/(K−D), against 1/(K−D+1) in the remarks and in the "
         "runs. The rate of a linear protocol "
         "is L/d_ave, where the text has 1/d_ave. The answer of the GRS protocol should read X_π(j).\n";
}

}  // namespace

std::vector<RateSweep> figure_one() {
  std::vector<std::uint64_t> sizes;
  for (std::uint64_t D = 10; D <= 1000; D += 10) sizes.push_back(D);
  return {{1000, Fraction(3, 5), sizes}, {1000, Fraction(2, 5), sizes}};
}

std::string claims_markdown(const std::vector<GridResult>& results) {
  const Evidence runs(results, "verify");
  return "\n## The claims\n\nA claim that stands has been checked on these cells only. Run the commands from "
         "this folder.\n\n"
         "| claim | what was checked | range | outcome | command |\n|---|---|---|---|---|\n" +
         protocol_claims(runs, Evidence(results, "optimize")) +
         converse_claims(Evidence(results, "converse"), runs) + remark_claims(runs) + numerical_remarks() +
         appendix_remarks(results);
}

}  // namespace jplt
