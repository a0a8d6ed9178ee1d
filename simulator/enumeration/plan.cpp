#include "simulator/enumeration/plan.hpp"

#include <algorithm>
#include "models/algebra/linear.hpp"
#include "models/base/errors.hpp"
#include "models/random_coins.hpp"

namespace jplt {
namespace {

/// Whether every relabelling keeps the masks as they are, like a row of ones. A swap and a cycle generate
/// all relabellings.
bool is_symmetric(const MaskClass& drawn) {
  return drawn.masks && std::ranges::all_of(*drawn.masks, [](const Matrix& mask) {
           if (mask.rows() == 0) return true;
           Positions cycled = run_of(1, mask.columns());
           cycled.back() = 0;
           Positions swapped = run_of(0, mask.columns());
           std::swap(swapped.front(), swapped.back());
           return spans(mask, stack(take_columns(mask, cycled), take_columns(mask, swapped)));
         });
}

}  // namespace

Plan::Plan(const Reduction& reduction, const Model& model, const Setting& cell, EnumerationContext& shared)
    : protocol(*reduction.protocol),
      setting(cell),
      is_outside(protocol.looks_ahead_at(cell.shape)),
      context(shared),
      group(reduction.group - Symmetries{.linear = true, .row_group = true}) {
  const Shape& shape = setting.shape;
  require_few_subsets(shape.K, shape.D);
  const Count supports = setting.supports();
  // The group is spent on the masks if there are any, and else on the demand and the coins.
  Symmetries on_v = group;
  if (group.reduces_masks() && mask_use(protocol, shape, group, context) != MaskUse::none) {
    masks = std::make_shared<std::vector<MaskClass>>(mask_classes(protocol, shape, group, context));
    on_v = {.basis = group.basis,
            .relabelling = group.relabelling && std::ranges::all_of(*masks, is_symmetric)};
    group.public_coins = group.public_coins && !on_v.relabelling;
  }
  coefficients = std::make_shared<Coefficients>(model, shape, on_v, context.budget, context.sharing);
  if (masks) {
    for (const MaskClass& drawn : *masks) {
      context.budget.poll();
      for (const auto& [support, copies] : support_classes(drawn.orbit, shape, context.budget)) {
        slices.push_back({support, context.weights.intern(drawn.probability * copies / supports), &drawn});
      }
    }
    return;
  }
  residual = ResidualSymmetry::of_query(reduction.spent, shape);
  if (group.relabelling) {
    slices = {{set_of(run_of(0, shape.D))}};
    if (group.basis && group.scaling && model.kind != Model::Kind::grs) {
      context.expect_every_code(shape);
      context.index_together([&] { static_cast<void>(runs_per_demand()); });
    }
    return;
  }
  context.budget.reserve(supports.to_double() * 32);
  const ProbabilityId each = context.weights.intern(1 / supports);
  for (const ColumnSet support : all_subsets(shape.K, shape.D)) slices.push_back({support, each});
}

Plan Plan::restricted_to(std::vector<Slice> few) const {
  Plan plan = *this;
  plan.group = {.basis = group.basis};
  plan.slices = std::move(few);
  return plan;
}

bool Plan::may_use_row_group() const {
  constexpr Symmetries needed{true, true, true};
  return protocol.traits().row_group && !masks && !is_outside && !protocol.is_watched() &&
         (group & residual.group & needed) == needed;
}

double Plan::runs_per_demand(double enough) const {
  constexpr int probes = 16;
  const Shape& shape = setting.shape;
  RandomCoins guide(1);
  EnumeratingCoins enumerator(context);
  double sum = 0;
  int made = 0;
  for (int attempt = 0;
       attempt < 256 * probes && made < probes && sum <= enough * probes && coefficients->size() > 0;
       ++attempt) {
    const auto V = (*coefficients)[guide.pick(coefficients->size())];
    if (!V) continue;
    const Slice& slice = slices[guide.pick(slices.size())];
    sum += enumerator.probe(residual, guide, [&] {
      const auto drawn = slice.masks != nullptr ? slice.masks->masks : protocol.masks_in({shape}, enumerator);
      if (drawn && !enumerator.take_rejection())
        watched_query(protocol, Demand(positions_of(slice.support), *V, shape.K), *drawn, enumerator);
    });
    ++made;
  }
  return made == 0 ? 1 : sum / made;
}

double Plan::runs(double enough) const {
  const double demands = static_cast<double>(slices.size()) * static_cast<double>(coefficients->size());
  return demands * runs_per_demand(enough / std::max(1.0, demands));
}

RecordedRun replay(const Plan& plan, std::uint64_t demand,
                   const std::function<bool(const Demand&, const Query&)>& wanted) {
  const Slice& slice = plan.slices[demand / plan.coefficients->size()];
  RecordedRun found{{positions_of(slice.support), *(*plan.coefficients)[demand % plan.coefficients->size()],
                     plan.setting.shape.K},
                    {},
                    {}};
  EnumeratingCoins enumerator(plan.context);
  Recorder recorder(enumerator);
  const auto run = [&] {
    recorder.tape = slice.masks != nullptr ? slice.masks->tape : Tape{};
    recorder.notes.clear();
    const auto masks =
        slice.masks != nullptr ? slice.masks->masks : plan.protocol.masks_in(plan.setting, recorder);
    const bool rejected = recorder.take_rejection();
    Query query = masks && !rejected ? plan.protocol.query(found.demand, *masks, recorder) : Query::abort();
    if (recorder.take_rejection() || rejected) enumerator.reject();
    return query;
  };
  struct Found {};
  try {
    const ProbabilityId scale =
        enumerator.walk(plan.residual, run, [&](const Query& query, ProbabilityId /*weight*/) {
          if (!wanted(found.demand, query)) return;
          std::tie(found.tape, found.query) = std::tie(recorder.tape, query);
          throw Found{};
        });
    found.query = Query::abort();
    if (scale == probability_zero && wanted(found.demand, found.query)) return found;
  } catch (const Found&) {
    return found;
  }
  throw InputError("on " + found.demand.str() +
                   ", the protocol did not repeat what it sent before; it must "
                   "draw all its randomness from the coins");
}

}  // namespace jplt
