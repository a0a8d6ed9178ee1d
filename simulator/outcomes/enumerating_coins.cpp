#include "simulator/outcomes/enumerating_coins.hpp"

#include "models/algebra/counting.hpp"
#include "models/base/errors.hpp"
#include "simulator/keys/server_view.hpp"
#include "simulator/symmetry/classes.hpp"

namespace jplt {
namespace {

/// The ascending k-subset of 0..n-1 with this number.
Elements numbered_subset(std::uint64_t n, std::size_t k, std::uint64_t total, std::uint64_t number) {
  Elements subset;
  for (Element x = 0; k > 0; ++x, --n) {
    const auto with_x = number == 0 ? 1 : static_cast<std::uint64_t>(Wide{total} * k / n);
    if (number < with_x) {
      subset.push_back(x);
      total = with_x;
      --k;
    } else {
      number -= with_x;
      total -= with_x;
    }
  }
  return subset;
}

std::uint64_t subset_count(std::uint64_t n, std::size_t k) {
  if (choose(n, k) > 0x1p62 || n > 1 << 20) {
    throw LimitReached(LimitReached::Kind::size, "a draw of distinct values has too many outcomes to list");
  }
  Wide total = 1;
  for (std::uint64_t i = 0; i < std::min<std::uint64_t>(k, n - k); ++i) total = total * (n - i) / (i + 1);
  return static_cast<std::uint64_t>(total);
}

}  // namespace

std::shared_ptr<const EnumerationContext::Extensions> EnumerationContext::extensions(const Matrix& h,
                                                                                     std::size_t count,
                                                                                     bool as_classes) {
  Key key{count, h.columns(), as_classes ? 1U : 0U};
  write_key(ServerView(h, true), key);
  {
    const std::scoped_lock lock(mutex_);
    if (const auto known = lists_.find(key); known != lists_.end()) return known->second;
  }
  auto list = std::make_shared<Extensions>();
  if (as_classes) {
    const auto classes = extension_classes(h, count, budget);
    Count total;
    for (const MatrixClass& found : classes) total += found.size;
    list->columns.height = h.rows();
    for (const MatrixClass& found : classes) {
      for (std::size_t j = 0; j < count; ++j) list->columns.push(found.member.column(j).data(), budget);
      list->weights.push_back(weights.intern(found.size / total));
    }
  } else {
    list->columns = extending_sets(h, count, budget, effort_);
  }
  const std::scoped_lock lock(mutex_);
  if (listed_entries_ > 1 << 21) {
    lists_.clear();
    listed_entries_ = 0;
  }
  listed_entries_ += 32 + list->columns.entries.size();
  return lists_[key] = list;
}

void EnumeratingCoins::refuse_outside_randomness() {
  throw InputError(
      "the protocol took two different courses on one demand with the same coins; it must "
      "draw all its randomness from the coins");
}

void EnumeratingCoins::forget() {
  levels_.clear();
  rejected_weights_.clear();
}

bool EnumeratingCoins::advance() {
  if (runs % 256 == 0) poll();
  while (!levels_.empty() && ++levels_.back().choice == levels_.back().count) levels_.pop_back();
  if (levels_.empty()) return false;
  Level& last = levels_.back();
  if (!last.options.empty()) last.after = products.times(last.before, last.options[last.choice].second);
  rewind();
  return true;
}

ProbabilityId EnumeratingCoins::conditioning() {
  Probability kept = 1;
  for (const auto& [weight, count] : rejected_weights_) kept -= context_.weights[weight] * count;
  return kept.is_zero() ? probability_zero : context_.weights.intern(1 / kept);
}

double EnumeratingCoins::probe(const ResidualSymmetry& residual, Coins& guide,
                               const std::function<void()>& run) {
  start(residual);
  guide_ = &guide;
  try {
    run();
  } catch (...) {
    guide_ = nullptr;
    throw;
  }
  guide_ = nullptr;
  take_rejection();
  double outcomes = 1;
  for (const Level& level : levels_) outcomes *= static_cast<double>(level.count);
  return outcomes;
}

template <class Fill>
const EnumeratingCoins::Level& EnumeratingCoins::enter(std::uint64_t asked, Fill fill) {
  if (depth_ == levels_.size()) {
    if (depth_ == 1 << 12) {
      throw InputError(
          "the protocol makes over 4096 draws in one run; in place of a loop that draws "
          "until it succeeds, draw once and call reject()");
    }
    Level level;
    level.asked = asked;
    level.before = levels_.empty() ? probability_one : levels_.back().after;
    fill(level);
    if (guide_ != nullptr) level.choice = guide_->pick(level.count);
    level.after = level.options.empty() ? products.over(level.before, level.count)
                                        : products.times(level.before, level.options[level.choice].second);
    levels_.push_back(std::move(level));
  }
  if (levels_[depth_].asked != asked) refuse_outside_randomness();
  return levels_[depth_++];
}

bool EnumeratingCoins::spend(std::size_t& freedom, std::size_t count, Role role) const {
  if (role != Role::free_columns || count > freedom) return false;
  freedom = residual_.for_masks ? 0 : freedom - count;
  return true;
}

bool EnumeratingCoins::needs_one_value(Role role, bool needs_relabelling) const {
  const Symmetries& group = residual_.group;
  if (role == Role::mask_basis) return residual_.for_masks && group.reduces_masks();
  return role == Role::fixes_demand && !residual_.for_masks && group.basis && group.scaling &&
         (group.relabelling || !needs_relabelling);
}

std::uint64_t EnumeratingCoins::draw(std::uint64_t n, Role role) {
  if (n == 1 || needs_one_value(role, true)) return 0;
  return enter(n, [n](Level& level) { level.count = n; }).choice;
}

std::size_t EnumeratingCoins::draw_weighted(std::span<const Fraction> weights) {
  if (weights.size() == 1 && weights[0] > 0) return 0;
  const Level& level = enter(~weights.size(), [&](Level& fresh) {
    const Fraction total = total_weight(weights);
    for (std::size_t i = 0; i < weights.size(); ++i) {
      if (weights[i].is_zero()) continue;
      const bool repeated = i > 0 && weights[i] == weights[i - 1];
      fresh.options.emplace_back(
          i, repeated ? fresh.options.back().second : context_.weights.intern(weights[i] / total));
    }
    fresh.count = fresh.options.size();
  });
  return level.options[level.choice].first;
}

Elements EnumeratingCoins::draw_nonzero(const Field& field, std::size_t count, Role role) {
  if (needs_one_value(role, false) || spend(scalable_, count, role)) return Elements(count, 1);
  return Coins::draw_nonzero(field, count, role);
}

Elements EnumeratingCoins::draw_distinct(std::uint64_t n, std::size_t count, const Elements& taken,
                                         Role role) {
  if (!needs_one_value(role, true) && !spend(movable_, count, role))
    return Coins::draw_distinct(n, count, taken, role);
  const std::uint64_t total = role == Role::mask_basis ? 1 : subset_count(n - taken.size(), count);
  Elements values = numbered_subset(n - taken.size(), count, total, draw(total, Role::plain));
  for (Element& value : values) {
    for (const Element used : taken) value += used <= value ? 1 : 0;
  }
  return values;
}

std::optional<Matrix> EnumeratingCoins::draw_mds_columns(const Matrix& h, std::size_t count, Role role) {
  // Classes also use the symmetries of h itself, so nothing else may have been drawn or be left to draw.
  const bool as_classes = role == Role::free_columns && depth_ == 0 && h.rows() > 1 &&
                          scalable_ == residual_.columns && movable_ == residual_.columns &&
                          (residual_.for_masks ? h.columns() + count == residual_.columns
                                               : residual_.group.basis && count == residual_.columns);
  const Level& level = enter(~count << 16, [&](Level& fresh) {
    fresh.extensions = context_.extensions(h, count, as_classes);
    fresh.count = std::max<std::size_t>(1, fresh.extensions->columns.count / count);
    for (const ProbabilityId weight : fresh.extensions->weights) fresh.options.emplace_back(0, weight);
  });
  if (level.extensions->columns.count == 0) return std::nullopt;
  const Matrix columns = level.extensions->columns.matrix(h.field(), level.choice * count, count);
  if (as_classes) {
    scalable_ = movable_ = 0;
    return columns;
  }
  return arrange(columns, role);
}

}  // namespace jplt
