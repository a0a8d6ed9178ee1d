#include "models/pad.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "models/base/errors.hpp"
#include "models/base/run_failure.hpp"

namespace jplt {

void Pad::Lifetime::set_ended() { std::exchange(ended_, nullptr)->store(true, std::memory_order_relaxed); }

void Pad::refuse_stale() {
  fail_the_run(InputError("the protocol used a pad from another run; it must keep no state"));
}

std::vector<Pad> Pad::fresh(const Field& field, std::size_t count, std::function<Element()> draw,
                            Lifetime* lifetime) {
  struct Batch {
    std::function<Element()> draw;
    std::shared_ptr<const std::atomic<bool>> run_has_ended;
    std::vector<Unknown> unknowns;
  };
  if (lifetime != nullptr && !lifetime->ended_) lifetime->ended_ = std::make_shared<std::atomic<bool>>(false);
  const auto batch =
      std::make_shared<Batch>(Batch{std::move(draw), lifetime != nullptr ? lifetime->ended_ : nullptr, {}});
  batch->unknowns.assign(count, {&batch->draw, std::nullopt, batch->run_has_ended.get()});
  std::vector<Pad> pads(count, Pad(field));
  for (std::size_t i = 0; i < count; ++i) pads[i].terms_.push_back({{batch, &batch->unknowns[i]}, 1});
  return pads;
}

Element Pad::value() const {
  require_running();
  Element sum = constant_;
  for (const auto& [unknown, factor] : terms_) {
    if (!unknown->value) unknown->value = (*unknown->draw)();
    sum = field_->add(sum, field_->mul(factor, *unknown->value));
  }
  return sum;
}

Pad& Pad::add(IntegerArgument factor, const Pad& other) {
  if (other.field_ != field_) {
    throw InputError(fmt::format("expected pads of one field, found a sum of one of {} and one of {}",
                                 field_->str(), other.field_->str()));
  }
  require_running();
  other.require_running();
  const Element times = field_->element(factor);
  if (&other == this) return *this = field_->add(times, 1) * other;
  if (times == 0) return *this;
  constant_ = field_->unchecked_add(constant_, field_->unchecked_mul(times, other.constant_));
  for (const Term& term : other.terms_) {
    const Element more = field_->unchecked_mul(times, term.factor);
    const auto same = std::find_if(terms_.begin(), terms_.end(),
                                   [&](const Term& own) { return own.unknown == term.unknown; });
    if (same == terms_.end()) {
      terms_.push_back({term.unknown, more});
      continue;
    }
    same->factor = field_->unchecked_add(same->factor, more);
    if (same->factor == 0) terms_.erase(same);
  }
  return *this;
}

}  // namespace jplt
