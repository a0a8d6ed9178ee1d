#include "simulator/enumeration/grounds.hpp"

#include "models/algebra/linear.hpp"
#include "models/codes/padded.hpp"
#include "models/random_coins.hpp"
#include "simulator/enumeration/telling_demands.hpp"

namespace jplt {
namespace {

Symmetries declared_by(const Protocol& protocol) {
  return protocol.traits().symmetries - Symmetries{.linear = true, .row_group = true};
}

}  // namespace

Grounds::Grounds(const Protocol& protocol, const Shape& shape, const Symmetries& wanted,
                 EnumerationContext& context)
    : protocol_(protocol),
      whole_(protocol),
      shape_(shape),
      wanted_(wanted),
      context_(context),
      mask_use_(jplt::mask_use(
          protocol, shape,
          protocol.is_watched() ? Symmetries{true, true, true} : declared_by(protocol) & wanted, context)) {}

Reduction Grounds::reduction() const {
  const Ledger& ledger = *context_.ledger;
  const bool watched = protocol_.is_watched();
  Symmetries proved = watched ? ledger.kept() & wanted_ : Symmetries{};
  Symmetries group = proved | (declared_by(protocol_) & wanted_);
  // A declaration speaks of the law of the query, not of each draw, so a run on codes can take nothing from
  // it.
  const bool half_proved = watched && group != proved;
  const bool has_masks = mask_use_ == MaskUse::some;
  const bool whole = has_masks && (folded_ || half_proved || ledger[Cause::late_reject] ||
                                   (group.scaling && ledger[Cause::mask_side]));
  if (whole || !has_masks) group.public_coins = false;
  if (whole || half_proved) group.linear = false;
  const bool spends = watched ? !half_proved : !whole;
  return {whole ? &whole_ : &protocol_, group, group - proved, spends ? group : Symmetries{}};
}

// The group does more for V than for masks that are only numbers and sets of messages.
bool Grounds::masks_are_spaces() const {
  RandomCoins guide(1);
  EnumeratingCoins enumerator(context_);
  enumerator.watch()->one_mask = true;
  const auto is_space = [](const Matrix& mask) { return padded::support(mask).size() == mask.rows(); };
  for (int i = 0; i < 16; ++i) {
    std::optional<Masks> masks;
    enumerator.probe(ResidualSymmetry::of_masks(reduction().spent, shape_), guide,
                     [&] { masks = protocol_.masks_in({shape_}, enumerator); });
    for (const Matrix& mask : masks.value_or(Masks{})) {
      if (mask.rows() > 0 && !is_space(mask)) return false;
    }
  }
  return true;
}

void Grounds::probe(const Model& model) {
  if (mask_use_ != MaskUse::some && !(protocol_.is_watched() && protocol_.looks_ahead_at(shape_))) return;
  if (protocol_.is_watched() && mask_use_ == MaskUse::some && wanted_ != Symmetries{} && masks_are_spaces())
    folded_ = true;
  RandomCoins guide(1);
  EnumeratingCoins enumerator(context_);
  const std::vector<Matrix> matrices = telling_matrices(model, shape_);
  const int probes = mask_use_ == MaskUse::some ? 16 : 1;
  for (int i = 0; i < probes && !matrices.empty() && reduction().protocol == &protocol_; ++i) {
    const Demand demand(run_of(0, shape_.D), matrices[static_cast<std::size_t>(i) % matrices.size()],
                        shape_.K);
    std::optional<Masks> masks;
    enumerator.probe(ResidualSymmetry::of_masks(reduction().spent, shape_), guide, [&] {
      masks = protocol_.masks_in({shape_}, enumerator);
      if (enumerator.take_rejection()) masks.reset();
    });
    if (masks) enumerator.probe({}, guide, [&] { watched_query(protocol_, demand, *masks, enumerator); });
  }
}

void Grounds::agree(Team& team) {
  if (team.size() == 1) return;
  for (const std::string& packed : team.share(context_.ledger->pack())) context_.ledger->add_packed(packed);
}

Survey survey(const Protocol& protocol, const Shape& shape, EnumerationContext& context) {
  constexpr std::uint64_t most_paths = 4096;
  Survey found;
  found.complete = protocol.is_watched() && !protocol.looks_ahead_at(shape);
  if (!found.complete) return found;
  EnumerationContext trial(context.budget);
  EnumeratingCoins enumerator(trial);
  enumerator.watch()->survey = &found;
  struct GivenUp {};
  try {
    enumerator.walk(
        {},
        [&] {
          if (!found.complete || enumerator.runs == most_paths) throw GivenUp{};
          return protocol.masks_in({shape}, enumerator);
        },
        [](const auto&, ProbabilityId) {});
  } catch (const GivenUp&) {
    found.complete = false;
  }
  if (found.complete) context.ledger->add_packed(trial.ledger->pack());
  found.holds_masks = found.holds_masks && trial.ledger->kept().scaling;
  return found;
}

}  // namespace jplt
