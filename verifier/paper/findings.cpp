#include "verifier/paper/findings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "models/model.hpp"
#include "verifier/paper/claims.hpp"
#include "verifier/paper/coverage.hpp"
#include "verifier/paper/mds_findings.hpp"
#include "verifier/paper/open_settings.hpp"
#include "verifier/paper/remarks.hpp"

namespace jplt {
namespace {

TextRow variant_figures(const Evidence& group) {
  const Evidence leaks = group.where("joint_privacy", "fails");
  const Evidence measured = leaks.where([](const Fact& f) { return !f["leak_bits"].empty(); });
  TextRow row{share_text(leaks.nontrivial(), group.nontrivial()),
              share_text(leaks.trivial(), group.trivial()),
              share_text(group.where("recoverability", "fails"), group),
              leaks.facts.empty() ? "–" : cell_text(leaks.facts[0].shape),
              "–",
              "–"};
  if (measured.facts.empty()) return row;
  const Fact worst =
      std::ranges::max(measured.facts, {}, [](const Fact& f) { return f.figure("leak_bits"); });
  row[4] = fmt::format("{:.3g}", worst.figure("leak_bits").to_double());
  row[5] = cell_text(worst.shape);
  return row;
}

std::string variant_section(const Evidence& runs) {
  Table table{{{"protocol"},
               {"model"},
               {"view"},
               {"leaks, nontrivial cells", Kind::count},
               {"leaks, trivial cells", Kind::count},
               {"can fail to recover Z", Kind::count},
               {"first leak"},
               {"most bits", Kind::number},
               {"at"}}};
  const auto names_of = [](const Fact& f) { return TextRow{f["protocol"], f["model"], f["view"]}; };
  const Evidence decided = runs.where("status", "decided");
  std::set<TextRow> variants;
  for (const Fact& fact : decided.facts) variants.insert(names_of(fact));
  for (const TextRow& names : variants) {
    const TextRow figures =
        variant_figures(decided.where([&](const Fact& f) { return names_of(f) == names; }));
    TextRow& row = table.rows.emplace_back(names);
    row.insert(row.end(), figures.begin(), figures.end());
  }
  return "\n## Every protocol under every model\n\nThe paper offers `mds` for Model I, `grs` for a V that "
         "generates a GRS code, and `augmented` for Model II. The other protocols, and the models `dense` "
         "and `signs`, are jplt's own. So is any other pairing: a leak there contradicts nothing in the "
         "paper, and only warns against that use. The paper takes the pair (v, ω) as given with V; `grs` "
         "draws it from those that fit V's code, and `grs-first` takes the least.\n\n"
         "The counts are of the decided cells in which the protocol sends some query. A dash means that "
         "there is nothing to count or to measure.\n\n" +
         render(table, Format::md);
}

std::string optimum_of_model(const std::string& model, const Evidence& all) {
  const Evidence decided = all.where("status", "decided");
  if (decided.facts.empty()) return "";
  const auto reached_in = [](const Evidence& some) {
    const Evidence reached = some.where("attains_capacity", "yes");
    return fmt::format("{} of {} nontrivial cells and {} of {} trivial ones", reached.nontrivial().cells(),
                       some.nontrivial().cells(), reached.trivial().cells(), some.trivial().cells());
  };
  std::string text = fmt::format("\n### Under `{}`\n\nCapacity is reached in {} ({}).", model,
                                 reached_in(decided), decided.sources());
  if (const std::size_t open = all.where(&Fact::is_undecided).cells(); open != 0)
    text += fmt::format(" Undecided: {} more.", open);
  if (model == "II") {
    text += fmt::format(" With q < K, where the paper does not claim its protocol, it is reached in {}.",
                        reached_in(decided.where([](const Fact& f) { return f.shape.q < f.shape.K; })));
  }
  const Evidence costly = decided.where("attains_capacity", "no");
  if (costly.facts.empty()) return text + "\n";
  const auto excess = [](const Fact& f) {
    return f.figure("download") - (f.shape.K - f.shape.D + f.shape.L);
  };
  const Fact worst = std::ranges::max(costly.facts, {}, excess);
  const auto missed = costly.by_sizes();
  const Evidence shown = all.where([&](const Fact& f) {
    return missed.contains({f.shape.K, f.shape.D, f.shape.L, 0});
  });
  const auto entry = [](const Fact& f) {
    return f.is_undecided() ? "?" : f["status"] == "empty" ? "–" : f["download"];
  };
  return text +
         fmt::format(" The least download exceeds K−D+L by at most {}, as at {}.\n\n", excess(worst).str(),
                     cell_text(worst.shape)) +
         render(against_q(shown, shown, entry), Format::md);
}

std::string optimum_section(const Evidence& optima) {
  std::string text =
      "\n## The least download at a given q\n\nThese are exact optima over the jointly private scalar-linear "
      "protocols, whose answer is G·X; other protocols might do better. The search starts at dimension "
      "K−D+L, and so relies on the paper's converse. The paper's capacity is a supremum over all q, so a "
      "field that misses it contradicts nothing. `dense`, in which V has no zero column, is not one of the "
      "paper's models.\n\n"
      "A table gives the least download for each (K,D,L) that misses capacity at some q. A dash is a cell "
      "with no V, a question mark is undecided, and a blank is outside the grids.\n";
  for (const Model& model : Model::all())
    text += optimum_of_model(model.name, optima.where("model", model.name));
  return text;
}

}  // namespace

Pages write_findings(const std::vector<GridResult>& all_results) {
  std::vector<GridResult> results = all_results;
  std::erase_if(results, is_open_setting);
  const Evidence runs(results, "verify");
  const Evidence optima(results, "optimize");
  const Evidence mds = runs.where("protocol", "mds").where("model", "I");
  Pages pages{{"figure1.svg", rates_chart(figure_one())},
              {"rates.csv", render(rates_table(figure_one()), Format::csv)}};
  std::string page =
      "# Findings\n\nWhat exact computation says of \"Single-Server Private Linear Transformation: The Joint "
      "Privacy Case\", by Anoosheh Heidarzadeh, Nahid Esmati and Alex Sprintson (arXiv:2106.05220). `jplt "
      "report` writes this page from the tables beside it, and those from the files in grids/.\n\n"
      "A cell is written (K,D,L,q). It is *trivial* if D = K, where there is no support to hide, or L = D, "
      "where a private protocol must download everything. Trivial cells are counted apart. \"First\" means "
      "the least K, and then the least q, among the cells of [the grids](#the-grids).\n";
  page += mds_headline(mds) + claims_markdown(results) + remarks_markdown(results);
  page += mds_leak_section(mds, optima, pages);
  page += mds_field_sections(mds) + variant_section(runs) + optimum_section(optima);
  page += open_settings_section(all_results, pages);
  pages["findings.md"] = page + coverage_markdown(results);
  return pages;
}

}  // namespace jplt
