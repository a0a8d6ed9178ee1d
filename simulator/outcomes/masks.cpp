#include "simulator/outcomes/masks.hpp"

#include <algorithm>
#include "models/random_coins.hpp"

namespace jplt {

bool are_blank(const Masks& masks) {
  return std::ranges::all_of(masks, [](const Matrix& mask) { return mask.rows() == 0; });
}

Query tracked_query(const Protocol& protocol, const Demand& demand, const Masks& masks,
                    EnumeratingCoins& coins) {
  Query query = protocol.query(demand, masks, coins);
  if (coins.is_rejected()) coins.watch()->note(BreakingStep::late_reject, {});
  return query;
}

MaskProbe::MaskProbe(const Protocol& protocol, const Setting& setting, const Symmetries& group,
                     EnumeratingCoins& enumerator, Coins& guide)
    : outcomes(enumerator.probe(ResidualSymmetry::of_masks(group, setting.shape), guide, [&] {
        masks = protocol.masks_in(setting, enumerator);
        if (enumerator.take_rejection()) masks.reset();
      })) {}

MaskUse mask_use(const Protocol& protocol, const Setting& setting, const Symmetries& group,
                 EnumerationContext& context) {
  RandomCoins guide(1);
  EnumeratingCoins enumerator(context);
  enumerator.watch()->one_mask = true;  // whether there is one does not depend on which it is
  const auto [masks, forks] = MaskProbe(protocol, setting, group, enumerator, guide);
  if (forks > 1 || (masks && !are_blank(*masks))) return MaskUse::some;
  if (masks) return MaskUse::none;
  // Once a symmetry is broken, the outcomes that this one represented need not lead to the abort too.
  const SymmetryTracker& tracker = *context.tracker;
  const bool represents_all =
      tracker.kept().scaling && tracker.kept().relabelling && !tracker[BreakingStep::examines_mask];
  return represents_all || !enumerator.watch()->group_taken ? MaskUse::always_aborts : MaskUse::some;
}

double mask_outcomes(const Protocol& protocol, const Setting& setting, const Symmetries& group,
                     EnumerationContext& context, bool one_mask) {
  constexpr int probes = 8;
  RandomCoins guide(1);
  EnumeratingCoins enumerator(context);
  enumerator.watch()->one_mask = one_mask;
  double sum = 0;
  for (int i = 0; i < probes; ++i) sum += MaskProbe(protocol, setting, group, enumerator, guide).outcomes;
  return sum / probes;
}

std::vector<MaskClass> mask_classes(const Protocol& protocol, const Setting& setting, const Symmetries& group,
                                    EnumerationContext& context, bool one_mask) {
  const Shape& shape = setting.shape;
  const double outcomes = mask_outcomes(protocol, setting, group, context, one_mask);
  context.budget.expect(outcomes, 5e5, "draws of masks");
  Canonizer canonize(shape.field(), group, context.budget);
  KeyIndex keys;
  std::vector<MaskClass> classes;
  std::map<std::pair<std::uint32_t, ProbabilityId>, std::uint64_t> counts;
  EnumeratingCoins enumerator(context);
  enumerator.watch()->one_mask = one_mask;
  const double since = context.budget.elapsed();
  const auto draw = [&](Coins& coins) { return protocol.masks_in(setting, coins); };
  const ProbabilityId scale = walk_with_tapes(
      enumerator, ResidualSymmetry::of_masks(group, shape), {}, draw,
      [&](const auto& masks, const Tape& tape, ProbabilityId weight) {
        const Orbit& orbit =
            canonize(ServerView(shape.field(), shape.K).add_masks(masks, !group.reduces_masks()));
        Key key = orbit.key;
        for (std::size_t b = 0; masks && b < masks->size(); ++b) key.push_back((*masks)[b].columns());
        const std::uint32_t i = keys.intern(key);
        if (i == classes.size()) classes.push_back({masks, tape, 0, orbit});
        ++counts[{i, weight}];
        const auto runs = static_cast<double>(enumerator.runs);
        if (enumerator.runs % 64 == 0) context.budget.report(since, std::min(1.0, runs / outcomes), runs);
      });
  if (scale == probability_zero) return {{std::nullopt, {}, 1, canonize(ServerView(shape.field(), shape.K))}};
  for (const auto& [where, count] : counts) {
    classes[where.first].probability +=
        context.weights[enumerator.products.times(where.second, scale)] * count;
  }
  return classes;
}

}  // namespace jplt
