#include "simulator/enumeration/runner.hpp"

namespace jplt {
namespace {

constexpr std::size_t most_pending = 1 << 17;

std::size_t downloaded_rows(const Query& query) { return query.aborted ? 0 : query.G.rows(); }

}  // namespace

void RunTotals::add(const RunTotals& other) {
  runs += other.runs;
  rows += other.rows;
  literal = literal || other.literal;
  coded = coded || other.coded;
  unexamined = unexamined || other.unexamined;
  first_failure = std::min(first_failure, other.first_failure);
}

Runner::Runner(const Plan& plan, const ViewSpec& view_spec, const std::vector<ProbabilityId>& v_weights,
               ProbabilityId mask_scale, ShardRouter& router)
    : plan_(plan),
      view_(view_spec.view),
      plain_keys_(!view_spec.mixed && !plan.has_orbits()),
      v_weights_(v_weights),
      mask_scale_(mask_scale),
      router_(router),
      classifier_(plan.setting, view_spec, plan.context.budget),
      mask_enumerator_(plan.context),
      enumerator_(plan.context) {}

void Runner::run(const Job& job) {
  vs_.clear();
  for (std::uint64_t v = job.first_v; v < job.end_v; ++v) {
    if (auto V = (*plan_.coefficients)[v]) vs_.emplace_back(v, std::move(*V));
  }
  for (std::uint64_t slice = job.first_slice; slice < job.end_slice && !vs_.empty(); ++slice)
    run_slice(slice);
}

void Runner::run_slice(std::uint64_t number) {
  const Slice& slice = plan_.slices[number];
  const Support W = positions_of(support_ = slice.support);
  if (plan_.is_outside) {
    demands_.clear();
    for (const auto& [v, V] : vs_) demands_.emplace_back(W, V, plan_.setting.shape.K);
    plan_.protocol.foresee(demands_);
  }
  Demand demand(W, vs_[0].second, plan_.setting.shape.K);
  const Spreader spread_over_w(W, plan_.setting.shape.K);
  const auto run_all = [&](const std::optional<Masks>& masks, ProbabilityId weight) {
    weight = enumerator_.products.times(slice.weight, weight);
    ProbabilityId last = probability_zero;
    ProbabilityId product = probability_zero;
    for (const auto& [v, V] : vs_) {
      const ProbabilityId of_v = v_weights_[plan_.coefficients->size_index(v)];
      if (of_v != last) product = enumerator_.products.times(weight, last = of_v);
      origin_ = number * plan_.coefficients->size() + v;
      spread_over_w(V, demand.U);
      demand.V = V;
      run_demand(demand, masks, product);
    }
    enumerator_.poll();
  };
  if (slice.masks != nullptr) return run_all(slice.masks->masks, probability_one);
  if (mask_scale_ == probability_zero) return run_all(std::nullopt, probability_one);
  mask_enumerator_.walk(
      {}, [&] { return plan_.protocol.masks(plan_.setting.shape, mask_enumerator_); },
      [&](const auto& masks, ProbabilityId weight) {
        run_all(masks, enumerator_.products.times(weight, mask_scale_));
      });
}

// A rejection rescales all outcomes of its demand, so they wait until the walk ends. If they are too many
// to wait, the first walk only finds the scale, and a second one counts.
void Runner::run_demand(const Demand& demand, const std::optional<Masks>& masks, ProbabilityId weight) {
  const auto run = [&] { return masks ? plan_.protocol.query(demand, *masks, enumerator_) : Query::abort(); };
  observed_.clear();
  pending_.clear();
  enumerator_.runs = 0;
  const ProbabilityId scale =
      enumerator_.walk(plan_.residual, run, [&](const Query& query, ProbabilityId path) {
        if (pending_.size() == most_pending) return;
        check(demand, query);
        if (enumerator_.is_certain() && count_later(query, weight)) return;
        classifier_.classify(query, support_, observed_);
        pending_.push_back({observed_.size(), path, downloaded_rows(query)});
      });
  totals.runs += enumerator_.runs;
  if (scale != probability_one && !std::exchange(has_rejected_, true))
    enumerator_.watch()->note(Cause::late_reject, {});
  if (pending_.empty() && scale != probability_zero) return;
  if (scale == probability_zero) {
    classify(demand, Query::abort());
    return count(observed_, weight, 0);
  }
  weight = enumerator_.products.times(weight, scale);
  std::size_t start = 0;
  for (const auto& [end, path, rows] : pending_) {
    count(std::span(observed_).subspan(start, end - start), enumerator_.products.times(weight, path), rows);
    start = end;
  }
  if (pending_.size() < most_pending) return;
  std::size_t skipped = 0;
  enumerator_.walk(plan_.residual, run, [&](const Query& query, ProbabilityId path) {
    if (skipped++ < most_pending) return;
    observed_.clear();
    classify(demand, query);
    count(observed_, enumerator_.products.times(weight, path), downloaded_rows(query));
  });
}

void Runner::check(const Demand& demand, const Query& query) {
  if (!query.recovers(demand)) totals.first_failure = std::min(totals.first_failure, origin_);
  if (query.aborted) return;
  (query.basis == Basis::random ? totals.coded
   : view_ == View::matrix      ? totals.literal
                                : totals.unexamined) = true;
}

void Runner::classify(const Demand& demand, const Query& query) {
  check(demand, query);
  classifier_.classify(query, support_, observed_);
}

bool Runner::count_later(const Query& query, ProbabilityId weight) {
  if (!plain_keys_ || query.aborted || !query.block_rows.empty() || is_seen_literally(query, view_))
    return false;
  if (!batch_.add(query.G)) return false;
  waiting_[batch_.size() - 1] = {support_, weight, origin_};
  if (batch_.size() == CodeBatch::capacity) count_batch();
  return true;
}

void Runner::count_batch() {
  const std::size_t size = batch_.size();
  if (size == 0) return;
  batch_.reduce();
  batch_.clear();
  // Hashing all first lets the look-ups overlap.
  std::array<std::array<std::uint64_t, CodeBatch::longest_key + 2>, CodeBatch::capacity> words;
  std::array<std::uint64_t, CodeBatch::capacity> hashes;
  std::size_t length = 0;
  for (std::size_t i = 0; i < size; ++i) {
    length = batch_.write_key(i, words[i].data()) + 2;
    words[i][length - 2] = waiting_[i].support;
    words[i][length - 1] = std::uint64_t{1} << 32 | waiting_[i].weight;
    hashes[i] = hash_of({words[i].data(), length});
  }
  for (std::size_t i = 0; i < size; ++i)
    raise_count(seen_.intern({words[i].data(), length}, hashes[i]), waiting_[i].origin, batch_.rows());
}

void Runner::count(std::span<std::uint64_t> observed, ProbabilityId weight, std::size_t rows) {
  observed.back() = observed.back() << 32 | weight;
  raise_count(seen_.intern(observed), origin_, rows);
}

void Runner::flush() {
  count_batch();
  send_counts();
  for (const auto& [weight, rows] : rows_by_weight_) {
    const Count all =
        Count(2).pow(64) * static_cast<std::uint64_t>(rows >> 64) + static_cast<std::uint64_t>(rows);
    totals.rows += plan_.context.weights[weight] * all;
  }
  rows_by_weight_.clear();
}

void Runner::send_counts() {
  std::vector<Tally> tallies;
  tallies.reserve(counts_.size());
  for (std::size_t i = 0; i < counts_.size(); ++i) {
    const KeyView words = seen_[i];
    const std::size_t size = words.size() - 2;
    tallies.push_back({words.first(size), words[size], static_cast<std::uint32_t>(words.back() >> 32),
                       static_cast<ProbabilityId>(words.back()), counts_[i].runs, counts_[i].origin});
    rows_by_weight_[tallies.back().weight] += counts_[i].rows;
  }
  router_.send(std::move(tallies));
  seen_.clear();
  counts_.clear();
}

}  // namespace jplt
