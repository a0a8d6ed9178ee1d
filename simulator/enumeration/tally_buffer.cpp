#include "simulator/enumeration/tally_buffer.hpp"

namespace jplt {
namespace {

constexpr std::size_t runs_between_trials = 1 << 19, most_passed_words = 1 << 14;

}  // namespace

void TallyBuffer::open_count(std::uint64_t origin, std::size_t rows) {
  counts_.push_back({rows, 1, origin});
  if (counts_.size() < most_merged) return;
  std::uint64_t runs = 0;
  for (const Counted& counted : counts_) runs += counted.runs;
  send_merged();
  if (runs < most_merged + most_merged / 4) passing_ = runs_between_trials;
}

void TallyBuffer::pass_on(KeyView run, std::uint64_t origin, std::size_t rows) {
  if (used_ + run.size() > passed_.size()) {
    send();
    passed_.resize(std::max(most_passed_words, run.size()));
  }
  std::uint64_t* kept = &passed_[used_];
  // The last word was only just stored, and a wide load of it would stall.
  for (std::size_t i = 0; i + 1 < run.size(); ++i) kept[i] = run[i];
  kept[run.size() - 1] = run.back();
  used_ += run.size();
  add_tally({kept, run.size()}, {rows, 1, origin});
  --passing_;
}

inline void TallyBuffer::add_tally(KeyView run, const Counted& counted) {
  const std::size_t size = run.size() - 2;
  const auto weight = static_cast<ProbabilityId>(run.back());
  Tally& tally = tallies_.emplace_back();
  tally.view = run.first(size);
  tally.secret = run[size];
  tally.copies = static_cast<std::uint32_t>(run.back() >> 32);
  tally.weight = weight;
  tally.count = counted.runs;
  tally.origin = counted.origin;
  if (last_rows_ == nullptr || last_rows_->first != weight)
    last_rows_ = &*rows_by_weight_.try_emplace(weight).first;
  last_rows_->second += counted.rows;
}

void TallyBuffer::send_merged() {
  for (std::size_t i = 0; i < counts_.size(); ++i) add_tally(seen_[i], counts_[i]);
  send();
  seen_.clear();
  counts_.clear();
}

void TallyBuffer::send() {
  router_.send(tallies_);
  tallies_.clear();
  used_ = 0;
}

Fraction TallyBuffer::flush(const ProbabilityPool& weights) {
  send_merged();
  Fraction total;
  for (const auto& [weight, rows] : rows_by_weight_) {
    total += weights[weight] *
             (Count(2).pow(64) * static_cast<std::uint64_t>(rows >> 64) + static_cast<std::uint64_t>(rows));
  }
  rows_by_weight_.clear();
  last_rows_ = nullptr;
  return total;
}

}  // namespace jplt
