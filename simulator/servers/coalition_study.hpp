// Makes every run of a cell with servers, known messages, parts or pads, and passes on each coalition's
// classes of views.
//
// As in Grounds, it starts with every symmetry that might be proved, and as in ViewRules, with the simplest
// classes. The invariant: a class is passed on only after a whole pass that left both as they were.
#pragma once

#include "models/tape.hpp"
#include "simulator/servers/coalition_runner.hpp"

namespace jplt {

class CoalitionStudy {
 public:
  struct Choices {
    std::optional<View> view{};
    /// From so many runs on, symmetries are used.
    double reduce_from = 0;
  };
  /// A class of one coalition's views. If `of_pairs` is set, its shares are of the pairs (W, S), by number.
  using Take =
      std::function<void(std::size_t worker, std::size_t coalition, bool of_pairs, const QueryClass&)>;
  /// What a coalition's members got, literally.
  struct Given {
    std::size_t coalition;
    std::vector<Query> of_member;
  };
  /// A run, with the coins that give it again, those of its pads and its order included.
  struct Replayed {
    Demand demand;
    Tape tape{};
    bool aborted = false;
    std::vector<Query> of_member{};
    Orbit orbit{};  ///< of their view
  };

  /// The team and its report of estimates are those of the context's sharing.
  CoalitionStudy(const Protocol& protocol, const Model& model, const Setting& setting, const Choices& choices,
                 EnumerationContext& context);

  /// The totals are the team's; nothing if the model has no V. All members call it.
  std::optional<RunTotals> run(Pass pass, const Take& take);
  /// For each, the posterior of each support in lexicographic order; empty if it is never sent.
  std::vector<std::vector<Probability>> posteriors(const std::vector<Given>& given);
  /// The first run of that demand in which the coalition has a view of that class.
  Replayed run_that_shows(std::uint64_t demand, std::size_t coalition, const Key& key);
  Replayed run_that_fails(std::uint64_t demand);

  [[nodiscard]] const std::vector<Positions>& coalitions() const { return coalitions_; }
  [[nodiscard]] const ViewRules& rules() const { return rules_; }
  [[nodiscard]] const Reduction& reduction() const { return reduction_; }
  [[nodiscard]] std::uint64_t pairs() const { return secrets_.pairs(); }
  [[nodiscard]] View view() const { return view_; }
  [[nodiscard]] std::uint64_t runs() const { return runs_; }
  /// False if a declaration had too many outcomes to spot-check.
  [[nodiscard]] bool is_checked() const { return is_checked_; }

 private:
  [[nodiscard]] Reduction present_reduction() const;
  [[nodiscard]] View present_view() const;
  [[nodiscard]] Naming naming();
  [[nodiscard]] ResidualSymmetry residual() const;
  /// Pools what the members have noticed. False if that changes the reduction or the classes.
  bool stands();
  /// Follows random paths of one demand, and returns an estimate of its outcomes.
  double probe(const Demand& demand, EnumerationContext& context, int paths);
  void choose_group(double reduce_from);
  bool prepare();
  std::optional<RunTotals> run_once(Pass pass, const std::set<Key>* only, const Take& take);
  void harvest(JointTable& table, const Take& take) const;
  Replayed replay(std::uint64_t demand, const std::function<bool(const Queries*, Replayed&)>& wanted);

  const Protocol& protocol_;
  WholeDraw whole_;
  const Model& model_;
  Setting setting_;
  std::optional<View> asked_view_;
  EnumerationContext& context_;
  Team& team_;
  bool is_outside_;
  std::vector<Positions> coalitions_;
  Secrets secrets_;
  ViewRules rules_;
  Symmetries wanted_;
  Reduction reduction_;
  View view_ = View::matrix;
  std::optional<DemandList> demands_;
  double forks_ = 1;
  std::uint64_t runs_ = 0;
  bool is_checked_ = true, is_empty_ = false;
  bool merges_ = true;  // classes with one posterior are passed on as one
};

}  // namespace jplt
