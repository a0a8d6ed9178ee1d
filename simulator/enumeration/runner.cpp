#include "simulator/enumeration/runner.hpp"

#include "models/algebra/linear.hpp"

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
      tallies_(router),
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
      spread_over_w.unchecked(V, demand.U);
      demand.V = V;
      run_demand(demand, masks, product);
    }
    enumerator_.poll();
  };
  if (slice.masks != nullptr) return run_all(slice.masks->masks, probability_one);
  if (mask_scale_ == probability_zero) return run_all(std::nullopt, probability_one);
  mask_enumerator_.walk(
      {}, [&] { return plan_.protocol.masks_in(plan_.setting, mask_enumerator_); },
      [&](const auto& masks, ProbabilityId weight) {
        run_all(masks, enumerator_.products.times(weight, mask_scale_));
      });
}

// A rejection rescales all outcomes of its demand, so they wait until the walk ends. If they are too many to
// wait and none is rejected so far, they are counted as if none will be. Rejections only raise the weights,
// so a second walk can add whatever the first left owing.
void Runner::run_demand(const Demand& demand, const std::optional<Masks>& masks, ProbabilityId weight) {
  const auto run = [&] { return masks ? plan_.protocol.query(demand, *masks, enumerator_) : Query::abort(); };
  enumerator_.runs = 0;
  std::uint64_t outcomes = 0;
  bool counts_at_once = false;
  const ProbabilityId scale =
      enumerator_.walk(plan_.residual, run, [&](const Query& query, ProbabilityId path) {
        if (++outcomes == most_pending + 1) counts_at_once = !enumerator_.has_rejected();
        if (outcomes <= most_pending || counts_at_once) observe(demand, query, path);
        if (counts_at_once) settle(weight);
      });
  totals.runs += enumerator_.runs;
  if (scale != probability_one && !std::exchange(has_rejected_, true))
    enumerator_.watch()->note(Cause::late_reject, {});
  if (scale == probability_zero) observe(demand, Query::abort(), probability_one);
  ProbabilityId owed = scale == probability_zero ? weight : enumerator_.products.times(weight, scale);
  settle(owed);
  if (outcomes <= most_pending || (counts_at_once && scale == probability_one)) return;
  ProbabilityPool& pool = plan_.context.weights;
  if (counts_at_once) owed = pool.intern(pool[owed] - pool[weight]);
  outcomes = 0;
  enumerator_.walk(plan_.residual, run, [&](const Query& query, ProbabilityId path) {
    if (++outcomes <= most_pending && !counts_at_once) return;
    observe(demand, query, path);
    settle(owed);
  });
}

inline void Runner::note_basis(const Query& query) {
  if (query.G.rows() == 0) return;
  (query.basis == Basis::random ? totals.coded
   : view_ == View::matrix      ? totals.literal
                                : totals.unexamined) = true;
}

[[gnu::always_inline]] inline void Runner::observe(const Demand& demand, const Query& query,
                                                   ProbabilityId path) {
  if (!add_to_batch(demand, query, path)) observe_alone(demand, query, path);
}

void Runner::observe_alone(const Demand& demand, const Query& query, ProbabilityId path) {
  if (!query.recovers(demand)) note_failure(origin_);
  if (!query.aborted) note_basis(query);
  classifier_.classify(query, support_, observed_);
  pending_.push_back({observed_.size(), path, downloaded_rows(query)});
}

[[gnu::always_inline]] inline bool Runner::add_to_batch(const Demand& demand, const Query& query,
                                                        ProbabilityId path) {
  if (!plain_keys_ || query.aborted || !query.block_rows.empty() || is_seen_literally(query, view_) ||
      query.G.columns() != demand.U.columns() || &query.G.field() != &demand.field())
    return false;
  // A batch of a shape that has become rare would never fill.
  if (batch_.size() == CodeBatch::capacity || misfits_ == CodeBatch::capacity) empty_batch();
  if (!batch_.add(query.G, query.decoder ? nullptr : &demand.U)) {
    ++misfits_;
    return false;
  }
  waiting_[batch_.size() - 1] = {support_, path, origin_};
  if (query.decoder && !is_product(*query.decoder, query.G, demand.U)) note_failure(origin_);
  note_basis(query);
  return true;
}

void Runner::empty_batch() {
  misfits_ = 0;
  const std::size_t size = batch_.size();
  if (size == 0) return;
  batch_.reduce();
  std::array<std::uint64_t, (CodeBatch::longest_key + 2) * CodeBatch::capacity> words;
  const std::size_t length = batch_.key_size() + 2;
  batch_.write_keys(words.data(), length);
  for (std::size_t i = 0; i < size; ++i) {
    words[(i + 1) * length - 2] = waiting_[i].support;
    words[(i + 1) * length - 1] = i < settled_ ? TallyBuffer::last_word(1, waiting_[i].weight) : 1;
    if (!batch_.spans(i)) note_failure(waiting_[i].origin);
  }
  // Hashing all first lets the look-ups overlap.
  std::array<std::uint64_t, CodeBatch::capacity> hashes;
  for (std::size_t i = 0; i < settled_; ++i) hashes[i] = hash_of({&words[i * length], length});
  for (std::size_t i = 0; i < settled_; ++i)
    tallies_.add({&words[i * length], length}, hashes[i], waiting_[i].origin, batch_.rows());
  for (std::size_t i = settled_, end = observed_.size(); i < size; ++i) {
    Pending& pending = pending_.emplace_back();
    pending.end = end += length;
    pending.weight = waiting_[i].weight;
    pending.rows = batch_.rows();
  }
  observed_.insert(observed_.end(), words.data() + settled_ * length, words.data() + size * length);
  batch_.clear();
  settled_ = 0;
}

[[gnu::always_inline]] inline void Runner::settle(ProbabilityId weight) {
  for (; settled_ < batch_.size(); ++settled_)
    waiting_[settled_].weight = enumerator_.products.times(weight, waiting_[settled_].weight);
  if (!pending_.empty()) count_pending(weight);
}

void Runner::count_pending(ProbabilityId weight) {
  std::size_t start = 0;
  for (const auto& [end, path, rows] : pending_) {
    observed_[end - 1] = TallyBuffer::last_word(observed_[end - 1], enumerator_.products.times(weight, path));
    tallies_.add({&observed_[start], end - start}, origin_, rows);
    start = end;
  }
  observed_.clear();
  pending_.clear();
}

void Runner::flush() {
  empty_batch();
  totals.rows += tallies_.flush(plan_.context.weights);
}

}  // namespace jplt
