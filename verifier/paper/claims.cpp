#include "verifier/paper/claims.hpp"

#include <fmt/format.h>

#include <array>

#include "models/algebra/counting.hpp"

namespace jplt {
namespace {

bool has_enough_points(const Fact& f) { return f.shape.q >= f.shape.K; }
bool is_proved(const Fact& f) { return f["proof"] == "holds"; }

struct Claim {
  std::string name, checked;
  std::function<bool(const Fact&)> test;
  std::string if_it_fails = "**fails**";
  /// Cells with one value of this are one case, and count once.
  std::function<Shape(const Shape&)> case_of = std::identity();
};

/// A case fails if any of its rows does, and passes only if all are decided.
std::string claim_row(const Claim& claim, const Evidence& all) {
  struct Case {
    bool fails = false, undecided = false;
  };
  const Evidence asked = all.where([](const Fact& f) { return f["status"] != "empty"; });
  std::map<Shape, Case> cases;
  std::optional<Shape> first_against;
  for (const Fact& fact : asked.facts) {
    Case& one = cases[claim.case_of(fact.shape)];
    one.undecided |= fact.is_undecided();
    if (fact.is_undecided() || claim.test(fact)) continue;
    one.fails = true;
    if (!first_against) first_against = fact.shape;
  }
  std::array<std::size_t, 2> passed{}, decided{};  // nontrivial, trivial
  std::size_t undecided = 0, largest_k = 0;
  for (const auto& [shape, one] : cases) {
    if (one.undecided && !one.fails) {
      ++undecided;
      continue;
    }
    const std::size_t kind = is_trivial(shape) ? 1 : 0;
    ++decided.at(kind);
    passed.at(kind) += one.fails ? 0 : 1;
    if (kind == 0) largest_k = shape.K;
  }
  std::string outcome = first_against     ? claim.if_it_fails + ", first at " + cell_text(*first_against)
                        : decided[0] != 0 ? "stands"
                        : decided[1] != 0 ? "checked in trivial cells only"
                                          : "not checked";
  if (undecided != 0) outcome += fmt::format("; {} undecided", undecided);
  const auto share = [&](std::size_t kind) {
    return decided.at(kind) == 0 ? "–" : fmt::format("{} of {}", passed.at(kind), decided.at(kind));
  };
  return fmt::format("| {} | {} | {} | {} | {} | {} | {} |\n", claim.name, claim.checked, outcome, share(0),
                     share(1), largest_k == 0 ? "–" : std::to_string(largest_k),
                     asked.facts.empty() ? "–" : asked.sources());
}

std::string model_one_claims(const Evidence& runs, const Evidence& optima) {
  const Evidence extendable = runs.where("protocol", "mds").where("model", "I").where([](const Fact& f) {
    return f.never_aborts() || f.is_undecided();
  });
  const Evidence grs =
      runs.where("protocol", "grs").where("model", "grs").where("view", "matrix").where(has_enough_points);
  const Evidence decided = optima.where("model", "I").where("status", "decided");
  const auto reached = decided.where("attains_capacity", "yes").by_sizes();
  const auto sizes_of = [](const Shape& s) { return Shape{s.K, s.D, s.L, 0}; };
  return claim_row({"Lemma 3: the Specialized MDS Code protocol is private",
                    "`mds`, which draws the extension uniformly, in the cells where every V has one",
                    &Fact::is_private, "**not with this draw**"},
                   extendable) +
         claim_row({"Lemma 3: it recovers Z at capacity", "`mds` decodes from K−D+L rows, in the same cells",
                    [](const Fact& f) { return f["recoverability"] == "holds" && f["converse"] == "tight"; }},
                   extendable) +
         claim_row({"Lemma 3, for the Specialized GRS Code protocol",
                    "`grs` with q ≥ K, and V uniform over the generator matrices of GRS codes, is private in "
                    "every entry of G, recoverable and at capacity",
                    &Fact::is_optimal},
                   grs) +
         claim_row({"Theorem 1: the capacity is reached, Model I",
                    "some private protocol reaches it at some q of the grids; each (K,D,L) counts once",
                    [&](const Fact& f) { return reached.contains(sizes_of(f.shape)); },
                    "not always reached at these q, which contradicts nothing", sizes_of},
                   decided);
}

std::string model_two_claims(const Evidence& runs) {
  const Evidence augmented =
      runs.where("protocol", "augmented").where("model", "II").where(has_enough_points);
  return claim_row({"Lemma 6, and with it Theorem 2: the capacity is reached, Model II",
                    "`augmented` with q ≥ K, which draws M as a GRS generator, is private, recoverable and "
                    "at capacity",
                    &Fact::is_optimal},
                   augmented) +
         claim_row({"Remark 1: the rates at L = 1 and L = D",
                    "of those cells, `augmented` downloads K−D+1 rows at L = 1, and K at L = D",
                    [](const Fact& f) {
                      return f.figure("download") == (f.shape.L == 1 ? f.shape.K - f.shape.D + 1 : f.shape.K);
                    }},
                   augmented.where([](const Fact& f) { return f.shape.L == 1 || f.shape.L == f.shape.D; }));
}

std::string converse_claims(const Evidence& census) {
  // Where there is no MDS matrix, no code serves, and the census shows nothing.
  const Evidence one = census.where("model", "I").where([](const Fact& f) {
    return mds_code_may_exist(f.shape.q, f.shape.D, f.shape.L);
  });
  // The census gives only its first objection, so after another it says nothing of the proposition.
  const Evidence mds_codes = one.where([](const Fact& f) {
    return f.figure("dimension") == f.shape.K - f.shape.D + f.shape.L && f["serving"] != "0" &&
           (f["proof"] != "fails" || f["reason"].starts_with("the symmetry proposition"));
  });
  const auto same_codes = [](const Shape& s) { return Shape{s.K, s.D - s.L + 1, 1, s.q}; };
  return "| Lemmas 1 and 4: the necessary conditions | nothing; the rows for Lemmas 2 and 5 take them as "
         "given | not checked | – | – | – | – |\n" +
         claim_row(
             {"Lemma 2: the converse, Model I",
              "for answers G·X only: of all codes, none below dimension K−D+L holds a V at every support; at "
              "K−D+L just the MDS codes do, and the proof's chain of supports reaches that rank",
              is_proved},
             one) +
         claim_row({"Lemma 5: the converse, Model II",
                    "for answers G·X only: no code below dimension K−D+L holds a V at every support; at "
                    "K−D+L all do, and their stacked demands reach that rank",
                    is_proved},
                   census.where("model", "II")) +
         claim_row({"Proposition 1: the symmetry of MDS codes",
                    "each MDS code has one MDS subcode of the stated dimension on each large enough set; "
                    "each length, dimension and q counts once, and dimensions 1 and K count as trivial",
                    is_proved, "**fails**", same_codes},
                   mds_codes);
}

std::string example_claims(const Evidence& runs) {
  const Evidence example = runs.where([](const Fact& f) { return f.shape == Shape{10, 5, 2, 11}; });
  return claim_row({"The cell of Appendix A",
                    "`mds` and `grs` under Model I are private, recoverable and at capacity at (10,5,2,11)",
                    &Fact::is_optimal},
                   example.where("model", "I").where([](const Fact& f) {
                     return f["protocol"] == "mds" || f["protocol"] == "grs";
                   })) +
         claim_row({"The cell of Appendix B", "so is `augmented` under Model II", &Fact::is_optimal},
                   example.where("model", "II").where("protocol", "augmented"));
}

}  // namespace

std::string claims_markdown(const std::vector<GridResult>& results) {
  const Evidence runs(results, "verify");
  return "\n## The claims\n\nA claim that stands has been checked on these cells only, which proves nothing "
         "for others. The counts are of the cells that pass, and a dash means that there were none to count. "
         "Cells with no V are left out. The largest K is that of a nontrivial cell; not every cell up to it "
         "was checked, and [the grids](#the-grids) say which were.\n\n"
         "| claim | what was checked | outcome | nontrivial cells | trivial cells | largest K | tables |\n"
         "|---|---|---|--:|--:|--:|---|\n" +
         model_one_claims(runs, Evidence(results, "optimize")) + model_two_claims(runs) +
         converse_claims(Evidence(results, "converse")) + example_claims(runs);
}

}  // namespace jplt
