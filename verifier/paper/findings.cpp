#include "verifier/paper/findings.hpp"

#include <fmt/format.h>

#include <set>

#include <algorithm>
#include "reports/chart.hpp"
#include "reports/escape.hpp"
#include "verifier/bounds/rates.hpp"
#include "verifier/paper/claims.hpp"
#include "verifier/privacy/posterior.hpp"
#include "verifier/results/verdict_text.hpp"

namespace jplt {
namespace {

using Pages = std::map<std::string, std::string>;

/// A row for each (K, D, L) and a column for each q.
Table against_q(const Evidence& evidence, const std::function<std::string(const Fact&)>& entry) {
  std::set<std::uint64_t> orders;
  for (const Fact& fact : evidence.facts) orders.insert(fact.shape.q);
  Table table{{{"(K,D,L)"}, {"K−D+L", Kind::number}}};
  for (const std::uint64_t q : orders) table.columns.push_back({fmt::format("q={}", q), Kind::count});
  for (const auto& [sizes, group] : evidence.by_sizes()) {
    auto& row =
        table.rows.emplace_back(TextRow{cell_text(sizes), std::to_string(sizes.K - sizes.D + sizes.L)});
    for (const std::uint64_t q : orders) {
      const Evidence at = group.where("q", std::to_string(q));
      row.push_back(at.facts.empty() ? "" : markdown_text(entry(at.facts[0])));
    }
  }
  return table;
}

std::string verdict_map(const Evidence& mds) {
  CategoryMap map{"The verdict on mds under Model I",
                  "(K,D,L), for 5 ≤ K ≤ 8 and L < D < K",
                  "field size q",
                  {},
                  {},
                  {},
                  {}};
  map.categories = {{"private and recoverable", "+"},
                    {"leaks", "L"},
                    {"private, but aborts at times", "a"},
                    {"always aborts", "×"},
                    {"no V, or undecided", ""}};
  const Evidence shown = mds.where([](const Fact& f) {
    return f.shape.K >= 5 && f.shape.K <= 8 && f.shape.L < f.shape.D && f.shape.D < f.shape.K;
  });
  const Table table = against_q(shown, [](const Fact& f) {
    return f["joint_privacy"] == "fails"    ? "1"
           : f["status"] == "infeasible"    ? "3"
           : f["status"] != "decided"       ? "4"
           : f["recoverability"] == "holds" ? "0"
                                            : "2";
  });
  for (const TextRow& row : table.rows) map.columns.push_back(row[0]);
  for (std::size_t j = table.columns.size(); j-- > 2;) {
    map.rows.push_back(table.columns[j].name.substr(2));
    auto& cells = map.cells.emplace_back();
    for (const TextRow& row : table.rows)
      cells.push_back(row[j].empty() ? std::nullopt : std::optional(std::stoul(row[j])));
  }
  return map_chart(map);
}

/// The series with the most points.
std::string leakage_chart(const Evidence& leaks) {
  LinePanel panel{"mds under Model I, in the cells that leak",
                  "field size q",
                  "I(W; query) in bits, log scale",
                  {},
                  true};
  for (const auto& [sizes, group] : leaks.by_sizes()) {
    Series& series = panel.series.emplace_back(Series{"(K,D,L) = " + cell_text(sizes), {}});
    for (const Fact& fact : group.facts)
      series.points.emplace_back(fact.shape.q, fact.figure("leak_bits").to_double());
  }
  std::ranges::stable_sort(panel.series, std::greater(),
                           [](const Series& series) { return series.points.size(); });
  panel.series.resize(std::min<std::size_t>(panel.series.size(), 5));
  return line_chart("Leakage against the field size", {panel});
}

/// Decides the cell again for its witness, and checks the witness backward.
std::string witness_section(const Shape& shape, const std::string& chart_file, Pages& pages) {
  const Cell cell{builtin_protocol("mds"), shape};
  const Verdict verdict = verify(cell);
  if (!verdict.leak || verdict.leak->query.empty()) return "";
  const Leak& leak = *verdict.leak;
  auto reports = examine_supports({leak.query}, Model::named("I"), shape, Budget::unlimited());
  if (!add_posteriors(reports, {leak.query}, cell, Budget::unlimited()) ||
      std::ranges::max(reports, {}, &SupportReport::posterior).posterior != leak.highest) {
    throw InternalError("the witness at " + shape.str() + " has another posterior when it is found backward");
  }
  std::vector<Bar> bars;
  bars.reserve(reports.size());
  for (const SupportReport& report : reports)
    bars.push_back({support_text(report.support), report.posterior->to_double(), report.posterior->str()});
  pages[chart_file] = bar_chart(
      fmt::format("What one query of mds tells the server at {}", shape.str()), "posterior probability",
      "support W", bars, 1.0 / static_cast<double>(bars.size()), fmt::format("the prior, 1/{}", bars.size()));
  return fmt::format(
      "\n```\n{}```\n\nThis query lifts the support {{{}}} from 1/{} to {}, and lowers {{{}}} to {}. To see "
      "it, run "
      "`jplt verify --protocol mds -K {} -D {} -L {} -q {}`.\n\n![The posterior of each support]({})\n",
      matrix_file(leak.query), support_text(leak.most_likely), bars.size(), leak.highest.str(),
      support_text(leak.least_likely), leak.lowest.str(), shape.K, shape.D, shape.L, shape.q, chart_file);
}

std::string headline(const Evidence& mds) {
  const Evidence leaks = mds.where("joint_privacy", "fails");
  if (leaks.facts.empty()) return "";
  return fmt::format(
      "\n**The main finding:** with its extension drawn uniformly, the Specialized MDS Code protocol is not "
      "exactly private. "
      "It [leaks](#where-mds-leaks) in {} of the {} cells in which it runs, first at {}. That concerns the "
      "protocol, and not the capacity theorems.\n",
      leaks.cells(), mds.where("status", "decided").cells(), cell_text(leaks.facts[0].shape));
}

std::string leak_section(const Evidence& mds, Pages& pages) {
  const Evidence leaks = mds.where("joint_privacy", "fails");
  std::string text = "\n## Where `mds` leaks\n\n";
  if (leaks.facts.empty()) return text + "It leaks in no cell of these grids.\n";
  const Shape smallest = leaks.facts[0].shape;
  const auto redundancy = [](const Fact& f) { return f.shape.D - f.shape.L; };
  text += fmt::format(
      "The chance of a query code, given W, is inversely proportional to the number of MDS extensions of its "
      "parity check on W. "
      "Where that number varies, the protocol leaks. The least D−L among the leaking cells is {}.\n\n"
      "This refutes Lemma 3 for an extension that is drawn uniformly, which is the natural reading of its "
      "proof: the paper names no "
      "distribution. It does not refute the capacity theorem, as the optimum below shows.\n\n"
      "The smallest leaking cell, by K and then q, is {}. Its most telling query is\n",
      redundancy(std::ranges::min(leaks.facts, {}, redundancy)), cell_text(smallest));
  text += witness_section(smallest, "witness-smallest.svg", pages);
  const Evidence sound =
      leaks.where("recoverability", "holds").where("K", std::to_string(smallest.K)).where([](const Fact& f) {
        return f.shape.D + 1 == f.shape.K;
      });
  if (!sound.facts.empty()) {
    const Shape worst =
        std::ranges::max(sound.facts, {}, [](const Fact& f) { return f.figure("max_posterior"); }).shape;
    text += fmt::format("\nWith D = K−1 and no aborts, the most telling query at that K is at {}:\n",
                        cell_text(worst)) +
            witness_section(worst, "witness.svg", pages);
  }
  pages["verdict-map.svg"] = verdict_map(mds);
  pages["leakage.svg"] = leakage_chart(leaks);
  return text + "\n![The verdict on each cell](verdict-map.svg)\n\nThe leaks, in bits:\n\n" +
         render(against_q(
                    leaks,
                    [](const Fact& f) { return fmt::format("{:.3g}", f.figure("leak_bits").to_double()); }),
                Format::md) +
         "\n![Leakage against q](leakage.svg)\n";
}

std::string field_sections(const Evidence& mds) {
  const Evidence aborting = mds.where("status", "decided").where("recoverability", "fails");
  Table fields{{{"(K,D,L)"},
                {"least q with a V"},
                {"least q with no abort"},
                {"least q that is also private"},
                {"q with no extension for any V"}}};
  const auto least = [](const Evidence& some) {
    return some.facts.empty() ? "none in the grid" : some.facts[0]["q"];
  };
  for (const auto& [sizes, group] : mds.where([](const Fact& f) { return f.shape.K <= 8; }).by_sizes()) {
    const Evidence working = group.where("recoverability", "holds");
    if (least(working) == "2") continue;
    fields.rows.push_back({cell_text(sizes),
                           least(group.where([](const Fact& f) { return f["status"] != "empty"; })),
                           least(working), least(working.where("joint_privacy", "holds")),
                           group.where("status", "infeasible").values("q")});
  }
  return "\n## Where `mds` has no extension\n\nIn these cells some V can be extended and some cannot. Each "
         "entry is the share that cannot.\n\n" +
         render(against_q(aborting, [](const Fact& f) { return f["abort_probability"]; }), Format::md) +
         "\n## The smallest workable field\n\nFor `mds` under Model I, with K ≤ 8. A (K,D,L) of the grid "
         "that is left out works at q = 2. "
         "A larger field does not always work where a smaller one does.\n\n" +
         render(fields, Format::md);
}

std::string variant_section(const Evidence& runs) {
  Table table{{{"protocol"},
               {"model"},
               {"view"},
               {"range"},
               {"cells that leak"},
               {"first"},
               {"most bits", Kind::number},
               {"at"}}};
  std::map<TextRow, std::vector<Fact>> groups;
  for (const Fact& fact : runs.where("status", "decided").facts)
    groups[{fact["protocol"], fact["model"], fact["view"]}].push_back(fact);
  for (const auto& [names, facts] : groups) {
    Evidence group = runs;
    group.facts = facts;
    const Evidence leaks = group.where("joint_privacy", "fails");
    TextRow row = names;
    row.insert(row.end(), {group.range(), fmt::format("{} of {}", leaks.cells(), group.cells()), "", "", ""});
    if (!leaks.facts.empty()) {
      const Fact worst =
          std::ranges::max(leaks.facts, {}, [](const Fact& f) { return f.figure("leak_bits"); });
      row.resize(row.size() - 3);
      row.insert(row.end(),
                 {cell_text(leaks.facts[0].shape),
                  fmt::format("{:.3g}", worst.figure("leak_bits").to_double()), cell_text(worst.shape)});
    }
    table.rows.push_back(row);
  }
  return "\n## What the other protocols leak\n\n`grs-first` takes the least pair (v, ω) where the paper "
         "draws one. `plc` runs `augmented` for each row of V, "
         "and those rows are not independent. The paper claims `augmented` under Model II only, so its leaks "
         "under other models refute nothing; "
         "they warn against using it with such a V.\n\n" +
         render(table, Format::md);
}

std::string optimum_section(const Evidence& all) {
  const Evidence optima = all.where("status", "decided");
  if (optima.facts.empty()) return "";
  const Evidence seven = optima.where("model", "I").where([](const Fact& f) {
    return f.shape.K == 7 && f.shape.D == 6 && f.shape.L == 3;
  });
  const Evidence small_fields =
      optima.where("model", "II").where([](const Fact& f) { return f.shape.q < f.shape.K; });
  const Evidence dense = optima.where("model", "dense");
  const Evidence costly = dense.where("attains_capacity", "no");
  std::string text = fmt::format(
      "\n## The least download at a given q\n\nThese are exact optima over all jointly private scalar-linear "
      "protocols.\n\n"
      "- **At (7,6,3) under Model I**, the optimum is exactly the capacity for q = {}, and below it for q = "
      "{}.\n"
      "- **Under Model II with q < K**, where the paper's protocol has no GRS mask, capacity is reached in "
      "{} of {} cells ({}).\n"
      "- **When V may have no zero column** (`dense`), capacity is missed in {} of {} cells ({})",
      seven.where("attains_capacity", "yes").values("q"), seven.where("attains_capacity", "no").values("q"),
      small_fields.where("attains_capacity", "yes").cells(), small_fields.cells(), small_fields.range(),
      costly.cells(), dense.cells(), dense.range());
  if (!costly.facts.empty()) {
    const auto excess = [](const Fact& f) {
      return f.figure("download") - (f.shape.K - f.shape.D + f.shape.L);
    };
    const Fact worst = std::ranges::max(costly.facts, {}, excess);
    text += fmt::format(", with q among {}. It costs most at {}: {} rows more than K−D+L", costly.values("q"),
                        cell_text(worst.shape), excess(worst).str());
  }
  text +=
      ".\n\nThe tables give the least download, for each (K,D,L) with L < D < K. A blank is a cell with no "
      "V, or outside the grids. From " +
      optima.commands() + ".\n";
  for (const char* model : {"I", "II", "dense"}) {
    const Evidence shown = optima.where("model", model).where([](const Fact& f) {
      return f.shape.L < f.shape.D && f.shape.D < f.shape.K;
    });
    text += fmt::format("\n### Under `{}`\n\n", model) +
            render(against_q(shown, [](const Fact& f) { return f["download"]; }), Format::md);
  }
  return text;
}

}  // namespace

Pages write_findings(const std::vector<GridResult>& results) {
  const Evidence runs(results, "verify");
  const Evidence mds = runs.where("protocol", "mds").where("model", "I");
  Pages pages{{"figure1.svg", rates_chart(figure_one())},
              {"rates.csv", render(rates_table(figure_one()), Format::csv)}};
  std::string page =
      "# Findings\n\nWhat exact computation says of \"Single-Server Private Linear Transformation: The Joint "
      "Privacy Case\", by Anoosheh Heidarzadeh, "
      "Nahid Esmati and Alex Sprintson (arXiv:2106.05220). A cell is written (K,D,L,q). `jplt report` writes "
      "this page from the tables beside it, and those "
      "from the files in grids/.\n";
  page += headline(mds) + claims_markdown(results);
  page += leak_section(mds, pages);
  pages["findings.md"] =
      page + field_sections(mds) + variant_section(runs) + optimum_section(Evidence(results, "optimize"));
  return pages;
}

}  // namespace jplt
