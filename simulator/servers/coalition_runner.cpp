#include "simulator/servers/coalition_runner.hpp"

namespace jplt {
namespace {

constexpr std::size_t most_waiting_words = 1 << 23;

}  // namespace

CoalitionRunner::CoalitionRunner(const CoalitionPlan& plan, ShardRouter& router)
    : plan_(plan),
      tallies_(router),
      enumerator_(plan.context),
      namer_(plan.naming, enumerator_.products),
      recovery_(plan.context.budget),
      visit_([this](const ViewNamer::Named& named) {
        if (overflowed_ || plan_.naming.rules.is_outdated()) return;
        if (plan_.only != nullptr && !plan_.only->contains({named.key.begin(), named.key.end()})) return;
        const Budget& budget = plan_.context.budget;
        keep(named, plan_.secrets.of_support(named.coalition, support_, named.orbit, budget));
        if (known_ != 0 && plan_.only == nullptr)
          keep(named, plan_.secrets.of_pair(named.coalition, support_, known_, named.orbit, budget));
      }) {}

void CoalitionRunner::run(std::uint64_t first, std::uint64_t end) {
  std::vector<Demand> demands;
  std::vector<std::uint64_t> numbers;
  for (std::uint64_t i = first; i < end; ++i) {
    if (auto demand = plan_.demands[i]) {
      demands.push_back(std::move(*demand));
      numbers.push_back(i);
    }
  }
  if (plan_.is_outside) plan_.protocol.foresee(demands);
  for (std::size_t i = 0; i < demands.size(); ++i) {
    origin_ = numbers[i];
    run_demand(demands[i], plan_.demands.weight(origin_));
    enumerator_.poll();
  }
}

// A rejection rescales all outcomes of its demand, so they wait until the walk ends. If they are too many to
// wait, the first walk only finds the scale, and a second one counts.
void CoalitionRunner::run_demand(const Demand& demand, ProbabilityId weight) {
  support_ = set_of(demand.W);
  known_ = set_of(demand.known);
  scale_.reset();
  overflowed_ = false;
  const auto walk = [&] {
    return enumerator_.walk(
        plan_.residual, [&] { return plan_.protocol.query(demand, {}, enumerator_); },
        [&](const Query& query, ProbabilityId path) {
          if (!overflowed_) observe(demand, query, path);
        });
  };
  enumerator_.runs = 0;
  const ProbabilityId scale = walk();
  totals.runs += enumerator_.runs;
  if (scale == probability_zero) observe(demand, Query::abort(), probability_one);
  scale_ = scale == probability_zero ? weight : enumerator_.products.times(weight, scale);
  if (std::exchange(overflowed_, false)) {
    waiting_.clear();
    ends_.clear();
    waiting_downloads_.clear();
    walk();
  }
  settle(*scale_);
}

void CoalitionRunner::observe(const Demand& demand, const Query& query, ProbabilityId path) {
  const auto queries = settled(query, demand, plan_.protocol.traits().name);
  if (origin_ < totals.first_failure && plan_.only == nullptr &&
      (!queries || recovery_.failure(*queries, demand)))
    totals.first_failure = origin_;
  path_ = path;
  namer_.name(queries.get(), visit_);
  if (!queries) return;
  std::size_t rows = 0;
  for (const ServerQuery& one : queries->each) rows += one.query.G.rows();
  waiting_downloads_.emplace_back(path, rows);
  if (waiting_downloads_.size() < most_waiting_words) return;
  if (scale_) return settle(*scale_);
  overflowed_ = true;
}

void CoalitionRunner::keep(const ViewNamer::Named& named, const Secrets::Entry& secret) {
  waiting_.insert(waiting_.end(), named.key.begin(), named.key.end());
  waiting_.push_back(secret.word);
  waiting_.push_back(TallyBuffer::last_word(secret.copies, enumerator_.products.times(path_, named.chance)));
  ends_.push_back(waiting_.size());
  if (scale_) return settle(*scale_);
  overflowed_ = waiting_.size() > most_waiting_words;
}

void CoalitionRunner::settle(ProbabilityId weight) {
  std::size_t start = 0;
  for (const std::size_t end : ends_) {
    std::uint64_t& last = waiting_[end - 1];
    last = TallyBuffer::last_word(last >> 32,
                                  enumerator_.products.times(weight, static_cast<ProbabilityId>(last)));
    tallies_.add({&waiting_[start], end - start}, origin_, 0);
    start = end;
  }
  for (const auto& [path, rows] : waiting_downloads_)
    ++downloads_[{enumerator_.products.times(weight, path), rows}];
  waiting_.clear();
  ends_.clear();
  waiting_downloads_.clear();
}

void CoalitionRunner::flush() {
  tallies_.flush(plan_.context.weights);
  for (const auto& [download, runs] : std::exchange(downloads_, {}))
    totals.rows += plan_.context.weights[download.first] * download.second * runs;
}

}  // namespace jplt
