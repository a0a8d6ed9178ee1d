#include "models/pad.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "models/base/errors.hpp"

namespace jplt {
namespace {

void require_pad_element(const Field& field, Element x) {
  if (x >= field.order())
    throw InputError(fmt::format("a pad met {}, which is not an element of GF({})", x, field.order()));
}

}  // namespace

Pad::Pad(const Field& field, Element constant) : field_(&field), constant_(constant) {
  require_pad_element(field, constant);
}

std::vector<Pad> Pad::fresh(const Field& field, std::size_t count, std::function<Element()> draw) {
  struct Batch {
    std::function<Element()> draw;
    std::vector<Unknown> unknowns;
  };
  const auto batch = std::make_shared<Batch>(Batch{std::move(draw), {}});
  batch->unknowns.assign(count, {&batch->draw});
  std::vector<Pad> pads(count, Pad(field));
  for (std::size_t i = 0; i < count; ++i) pads[i].terms_.push_back({{batch, &batch->unknowns[i]}, 1});
  return pads;
}

Element Pad::value() const {
  Element sum = constant_;
  for (const auto& [unknown, factor] : terms_) {
    if (!unknown->value) unknown->value = (*unknown->draw)();
    sum = field_->add(sum, field_->mul(factor, *unknown->value));
  }
  return sum;
}

Pad& Pad::add(Element factor, const Pad& other) {
  if (other.field_ != field_) throw InputError("the protocol adds pads of two different fields");
  require_pad_element(*field_, factor);
  if (&other == this) return *this = field_->add(factor, 1) * other;
  if (factor == 0) return *this;
  constant_ = field_->add(constant_, field_->mul(factor, other.constant_));
  for (const Term& term : other.terms_) {
    const Element more = field_->mul(factor, term.factor);
    const auto same = std::find_if(terms_.begin(), terms_.end(),
                                   [&](const Term& own) { return own.unknown == term.unknown; });
    if (same == terms_.end()) {
      terms_.push_back({term.unknown, more});
      continue;
    }
    same->factor = field_->add(same->factor, more);
    if (same->factor == 0) terms_.erase(same);
  }
  return *this;
}

}  // namespace jplt
