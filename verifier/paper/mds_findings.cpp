#include "verifier/paper/mds_findings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "models/algebra/counting.hpp"
#include "models/transcript.hpp"
#include "reports/chart.hpp"
#include "verifier/privacy/posterior.hpp"
#include "verifier/results/matrix_text.hpp"
#include "verifier/results/verdict_map.hpp"
#include "verifier/results/verdict_table.hpp"

namespace jplt {
namespace {

bool aborts_at_times(const Fact& f) { return f["status"] == "decided" && f.figure("abort_probability") > 0; }

/// From K = 5. One (K, D, L) by itself makes no chart.
std::string verdict_maps(const Evidence& mds, Pages& pages) {
  const Evidence shown = mds.nontrivial().where([](const Fact& f) { return f.shape.K >= 5; });
  if (shown.by_sizes().size() <= 1) return "";
  Table table = verdict_table({});
  for (const Fact& fact : shown.facts) {
    TextRow& row = table.rows.emplace_back();
    for (const Column& column : table.columns) row.push_back(fact[column.name]);
  }
  pages["verdict-map.svg"] = verdict_chart(table);
  return "\n![The verdict on each cell](verdict-map.svg)\n\nThe map has the cells with K ≥ 5 and L < D < K. "
         "A place with no tile is outside the grids.\n";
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
  const auto posterior = posterior_of({0}, {literal_query(leak.query)}, cell, Budget::unlimited());
  if (posterior.empty() || std::ranges::max(posterior) != leak.highest) {
    throw InternalError("the witness at " + shape.str() + " has another posterior when it is found backward");
  }
  std::vector<Bar> bars;
  const std::vector<ColumnSet> supports = all_subsets(shape.K, shape.D);
  bars.reserve(supports.size());
  for (std::size_t w = 0; w < supports.size(); ++w)
    bars.push_back({support_text(positions_of(supports[w])), posterior[w].to_double(), posterior[w].str()});
  pages[chart_file] = bar_chart(
      fmt::format("What one query of mds tells the server at {}", shape.str()), "posterior probability",
      "support W", bars, 1.0 / static_cast<double>(bars.size()), fmt::format("the prior, 1/{}", bars.size()));
  return fmt::format(
      "\n```\n{}```\n\nThis query lifts the support {{{}}} from 1/{} to {}, and lowers {{{}}} to {}. To see "
      "it, run `jplt verify --protocol mds -K {} -D {} -L {} -q {}`.\n\n![The posterior of each "
      "support]({})\n",
      matrix_file(leak.query), support_text(leak.most_likely), bars.size(), leak.highest.str(),
      support_text(leak.least_likely), leak.lowest.str(), shape.K, shape.D, shape.L, shape.q, chart_file);
}

std::string witness_sections(const Evidence& leaks, Pages& pages) {
  if (leaks.facts.empty()) return "";
  const Shape smallest = leaks.facts[0].shape;
  std::string text = fmt::format(
                         "\nOf the cells where every V has an extension, the smallest that leaks, by K and "
                         "then q, is {}. Its most revealing query is\n",
                         cell_text(smallest)) +
                     witness_section(smallest, "witness-smallest.svg", pages);
  const Evidence widest =
      leaks.where([&](const Fact& f) { return f.shape.K == smallest.K && f.shape.D + 1 == f.shape.K; });
  if (widest.facts.empty()) return text;
  const Shape worst =
      std::ranges::max(widest.facts, {}, [](const Fact& f) { return f.figure("max_posterior"); }).shape;
  return text +
         fmt::format("\nAmong such cells with that K and D = K−1, the most revealing query is at {}:\n",
                     cell_text(worst)) +
         witness_section(worst, "witness.svg", pages);
}

std::string leak_entry(const Fact& f) {
  if (f["joint_privacy"] != "fails" && !f.is_private()) return f.is_undecided() ? "?" : "–";
  if (f["leak_bits"].empty()) return "leaks";
  return fmt::format("{:.3g}{}", f.figure("leak_bits").to_double(), aborts_at_times(f) ? "†" : "");
}

std::string leak_table(const Evidence& mds, const Evidence& leaks) {
  const bool sampled = !leaks.where("leak_bits", "").facts.empty();
  return fmt::format(
             "\nThe leak I(W; query) in bits, for each (K,D,L) and each q that has one. 0 is exactly "
             "private. † marks a cell where some V has no extension, and a dash one where none has, or there "
             "is no V. {}A question mark is undecided, and a blank is outside the grids: it was not "
             "computed.\n\n",
             sampled ? "`leaks` is a leak whose size was not computed. " : "") +
         render(against_q(leaks, mds, leak_entry), Format::md);
}

/// The rows from q = 2 on, for as long as no field is left out or undecided.
Evidence every_field_from_two(const Evidence& group) {
  std::uint64_t end = 2;
  for (const Fact& fact : group.facts) {
    if (fact.shape.q == end && !fact.is_undecided()) end = next_order(end);
  }
  return group.where([end](const Fact& f) { return f.shape.q < end; });
}

std::string smallest_fields(const Evidence& mds) {
  std::vector<std::pair<TextRow, std::vector<std::string>>> alike;
  for (const auto& [sizes, group] : mds.nontrivial().by_sizes()) {
    const Evidence known = every_field_from_two(group);
    if (known.facts.empty()) continue;
    const auto least = [&](const Evidence& some) {
      return some.facts.empty() ? "none up to " + known.facts.back()["q"] : some.facts[0]["q"];
    };
    const Evidence working = known.where(&Fact::never_aborts);
    const TextRow found{least(known.where([](const Fact& f) { return f["status"] != "empty"; })),
                        least(working), least(working.where(&Fact::is_private)),
                        known.where("status", "infeasible").values("q")};
    auto same = std::ranges::find(alike, found, &decltype(alike)::value_type::first);
    if (same == alike.end()) same = alike.insert(same, {found, {}});
    same->second.push_back(cell_text(sizes));
  }
  Table table{{{"(K,D,L)"},
               {"least q with a V"},
               {"least q with no abort"},
               {"least q that is also private"},
               {"q with no extension for any V"}}};
  for (const auto& [found, names] : alike) {
    TextRow& row = table.rows.emplace_back(TextRow{fmt::format("{}", fmt::join(names, ", "))});
    row.insert(row.end(), found.begin(), found.end());
  }
  return render(table, Format::md);
}

/// An example, if there is one, of a field that aborts although a smaller one does not.
std::string larger_field_that_aborts(const Evidence& mds) {
  for (const auto& [sizes, group] : mds.by_sizes()) {
    const Fact* works = nullptr;
    for (const Fact& fact : group.facts) {
      if (fact.never_aborts()) works = &fact;
      if (works == nullptr || fact.figure("abort_probability") == 0) continue;
      return fmt::format(
          " A larger field can abort where a smaller one does not: {} does at q = {}, and not at q = {}.",
          cell_text(sizes), fact.shape.q, works->shape.q);
    }
  }
  return "";
}

}  // namespace

std::string mds_headline(const Evidence& mds) {
  const Evidence extendable = mds.nontrivial().where(&Fact::never_aborts);
  const Evidence leaks = extendable.where("joint_privacy", "fails");
  if (leaks.facts.empty()) return "";
  return fmt::format(
      "\n**The main finding:** if its extension is drawn uniformly, the Specialized MDS Code protocol is not "
      "always exactly private. It [leaks](#where-mds-leaks) in {} nontrivial cells in which every V has an "
      "extension, first at {}. The paper names no distribution for the extension, and asks for a large "
      "enough q. The finding concerns one step in the proof of Lemma 3, and does not contradict the capacity "
      "theorems.\n",
      share_text(leaks, extendable), cell_text(leaks.facts[0].shape));
}

std::string mds_leak_section(const Evidence& mds, const Evidence& optima, Pages& pages) {
  const Evidence leaks = mds.where("joint_privacy", "fails");
  std::string text = "\n## Where `mds` leaks\n\n";
  if (leaks.facts.empty()) return text + "It leaks in no decided cell of these grids.\n";
  const auto redundancy = [](const Fact& f) { return f.shape.D - f.shape.L; };
  const auto leaking = leaks.by_sizes();
  const auto by_optimum = optima.where("model", "I").where("attains_capacity", "yes").by_sizes();
  const auto by_itself = mds.where(&Fact::is_optimal).by_sizes();
  text += fmt::format(
      "The proof of Lemma 3 shows that the query code holds exactly one candidate demand at each support, "
      "and takes those to be equally likely. With a uniform extension, the chance of the code given W is "
      "inversely proportional to the number of MDS extensions of its parity check on W. Where that number "
      "varies with W, the candidates are not equally likely. The least D−L among the leaking cells is {}.\n\n"
      "So that step needs more than the proof gives: it depends on how the extension is drawn. The uniform "
      "draw is jplt's choice, and other draws can be private. The paper claims the protocol for a large "
      "enough q, and these grids say nothing of a q beyond them; the largest at which they have a leak is "
      "{}. For {} of the {} (K,D,L) that leak, the grids have a q at which `mds` itself or [the "
      "optimum](#the-least-download-at-a-given-q) is private at capacity.\n",
      redundancy(std::ranges::min(leaks.facts, {}, redundancy)),
      std::ranges::max(leaks.facts, {}, [](const Fact& f) { return f.shape.q; }).shape.q,
      std::ranges::count_if(
          leaking,
          [&](const auto& one) { return by_optimum.contains(one.first) || by_itself.contains(one.first); }),
      leaking.size());
  text += witness_sections(leaks.where(&Fact::never_aborts), pages);
  text += verdict_maps(mds, pages) + leak_table(mds, leaks);
  const Evidence measured = leaks.where([](const Fact& f) { return f.figure("leak_bits") > 0; });
  if (measured.facts.empty()) return text;
  pages["leakage.svg"] = leakage_chart(measured);
  return text + "\n![Leakage against q, for the (K,D,L) with the most leaking cells](leakage.svg)\n";
}

std::string mds_field_sections(const Evidence& mds) {
  if (mds.facts.empty()) return "";
  std::string text =
      "\n## The fields that `mds` needs\n\nThe paper promises an extension only for a large enough q, so "
      "nothing here contradicts it. Where V has no extension, `mds` aborts." +
      larger_field_that_aborts(mds) + "\n";
  if (const Evidence aborting = mds.where(aborts_at_times); !aborting.facts.empty()) {
    const auto entry = [](const Fact& f) {
      return f["status"] == "empty" ? "–" : f["abort_probability"].empty() ? "?" : f["abort_probability"];
    };
    text +=
        "\nThe share of V that have no extension, for each (K,D,L) and each q at which some have one and "
        "some do not. A dash is a cell with no V, a question mark is undecided, and a blank is outside the "
        "grids.\n\n" +
        render(against_q(aborting, mds, entry), Format::md);
  }
  return text +
         "\nThe smallest fields, for each nontrivial (K,D,L). Only fields from q = 2 up to the first that is "
         "outside the grids or undecided are looked at.\n\n" +
         smallest_fields(mds);
}

}  // namespace jplt
