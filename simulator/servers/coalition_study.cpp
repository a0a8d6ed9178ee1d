#include "simulator/servers/coalition_study.hpp"

#include <algorithm>
#include <cmath>

#include "models/base/errors.hpp"
#include "models/random_coins.hpp"
#include "simulator/enumeration/enumerate.hpp"
#include "simulator/enumeration/spot_check.hpp"
#include "simulator/keys/key_layout.hpp"
#include "simulator/parallel/rounds.hpp"
#include "simulator/parallel/threads.hpp"
#include "simulator/servers/coalition_check.hpp"

namespace jplt {
namespace {

constexpr Symmetries monomial_and_basis{.basis = true, .scaling = true, .relabelling = true};

Orbit orbit_of_view(const ViewNamer::Named& named, std::size_t messages) {
  if (named.orbit != nullptr) return *named.orbit;
  Orbit alone;
  alone.order = run_of(0, messages);
  return alone;
}

/// In the order in which as_sent() draws them.
void add_hidden_coins(Tape& tape, const Queries& queries, const Elements& pads, const Positions& order,
                      std::size_t messages) {
  tape.insert(tape.end(), pads.begin(), pads.end());
  if (queries.relabel == Relabel::none || queries.parts == 1) return;
  for (std::size_t j = 0; j < messages * queries.parts; ++j)
    tape.push_back((order.empty() ? j : order[j]) % queries.parts);
}

}  // namespace

CoalitionStudy::CoalitionStudy(const Protocol& protocol, const Model& model, const Setting& setting,
                               const Choices& choices, EnumerationContext& context)
    : protocol_(protocol),
      whole_(protocol),
      model_(model),
      setting_(setting),
      asked_view_(choices.view),
      context_(context),
      team_(*context.sharing.team),
      is_outside_(protocol.looks_ahead_in(setting)),
      coalitions_(coalitions_of(setting.parties)),
      secrets_(setting),
      rules_(setting.shape.field(), protocol.traits().name + " at " + setting.str()) {
  choose_group(choices.reduce_from);
}

// One demand is run first, so that the usual forfeits show before much is built on their absence.
void CoalitionStudy::choose_group(double reduce_from) {
  const Shape& shape = setting_.shape;
  const std::vector<Matrix> matrices = telling_matrices(model_, shape);
  const Support first = run_of(0, shape.D);
  const auto forks = [&](EnumerationContext& context) {
    if (matrices.empty()) return 1.0;
    return probe(demand_in(setting_, first, matrices[0], first_known(setting_, first)), context, 8);
  };
  stands();
  const double letters = model_.kind == Model::Kind::signs ? 2 : static_cast<double>(shape.q);
  const double demands =
      static_cast<double>(secrets_.pairs()) * std::pow(letters, static_cast<double>(shape.L * shape.D));
  if (!std::isinf(reduce_from)) {
    EnumerationContext trial(context_.budget, reduce_from, context_.ledger);
    if (demands > reduce_from || !is_within(reduce_from, [&] { return demands * forks(trial); }))
      wanted_ = model_.symmetries & monomial_and_basis;
  }
  stands();
  forks_ = forks(context_);
  stands();
}

double CoalitionStudy::probe(const Demand& demand, EnumerationContext& context, int paths) {
  RandomCoins guide(1);
  EnumeratingCoins enumerator(context);
  ViewNamer namer(naming(), enumerator.products);
  double sum = 0;
  for (int i = 0; i < paths; ++i) {
    sum += enumerator.probe(residual(), guide, [&] {
      const Query query = whole_.query(demand, {}, enumerator);
      if (!enumerator.take_rejection()) namer.note(settled(query, demand, protocol_.traits().name).get());
    });
  }
  return sum / paths;
}

Reduction CoalitionStudy::present_reduction() const {
  const Traits& traits = protocol_.traits();
  const Symmetries usable = rules_.mode().has_orbits ? wanted_ : wanted_ & Symmetries{.basis = true};
  const Symmetries proved = protocol_.is_watched() ? context_.ledger->kept() & usable : Symmetries{};
  const Symmetries group =
      proved | (traits.symmetric_in_all_settings ? traits.symmetries & usable : Symmetries{});
  // A declaration speaks of the law of the query, not of each draw, so a run on codes can take nothing from
  // it.
  return {&whole_, group, group - proved, protocol_.is_watched() && group != proved ? Symmetries{} : group};
}

// A protocol's word that its entries show only a code is not taken: they are examined. An echelon form that
// jplt made itself is known to show no more.
View CoalitionStudy::present_view() const {
  const bool shows_code =
      protocol_.traits().view == View::code && protocol_.is_watched() && !(*context_.ledger)[Cause::matrix];
  return shows_code ? View::code : asked_view_.value_or(View::matrix);
}

Naming CoalitionStudy::naming() {
  return {setting_, view_, reduction_.group, coalitions_, rules_, context_.budget};
}

ResidualSymmetry CoalitionStudy::residual() const {
  return {reduction_.spent, setting_.shape.K - setting_.shape.D - setting_.parties.known};
}

bool CoalitionStudy::stands() {
  if (team_.size() > 1) {
    for (const std::string& packed : team_.share(context_.ledger->pack()))
      context_.ledger->add_packed(packed);
  }
  const bool keeps_classes = rules_.settle(team_);
  const bool keeps_view = present_view() == view_;
  const bool keeps_reduction = present_reduction() == reduction_;
  view_ = present_view();
  reduction_ = present_reduction();
  if (!keeps_view) rules_.forget();
  if (!keeps_reduction) demands_.reset();
  return keeps_classes && keeps_view && keeps_reduction;
}

// False if the runs that it made have changed the reduction.
bool CoalitionStudy::prepare() {
  if (demands_) return true;
  const Budget& budget = context_.budget;
  demands_.emplace(model_, setting_, reduction_.group, budget, context_.sharing);
  // An outside program lists a whole demand for each probe.
  RandomCoins guide(1);
  double sum = 0;
  int made = 0;
  for (int attempt = 0; attempt < 4096 && made < 8 && !is_outside_ && demands_->size() > 0; ++attempt) {
    if (const auto demand = (*demands_)[guide.pick(demands_->size())]) {
      sum += probe(*demand, context_, 4);
      ++made;
    }
  }
  if (made > 0) forks_ = sum / made;
  stands();
  if (!demands_) return false;
  const double runs = static_cast<double>(demands_->size()) * forks_;
  const double fastest = (is_outside_ ? 1e6 : 5e6) / std::sqrt(static_cast<double>(coalitions_.size()));
  if (context_.sharing.on_estimate) context_.sharing.on_estimate(runs / fastest);
  budget.expect(runs, fastest * static_cast<double>(team_.size()), "runs");
  is_empty_ = !demands_->weigh(context_.weights, budget);
  is_checked_ = is_empty_ || reduction_.assumed == Symmetries{} ||
                spot_check_servers(reduction_, model_, setting_, view_, budget);
  return true;
}

std::optional<RunTotals> CoalitionStudy::run_once(Pass pass, const std::set<Key>* only, const Take& take) {
  const CoalitionPlan plan{whole_, is_outside_, *demands_, secrets_, residual(), naming(), context_, only};
  JointTable table(context_.weights, context_.budget);
  ShardRouter router(table, context_.weights, team_, pass);
  std::vector<std::unique_ptr<CoalitionRunner>> runners(worker_count());
  const std::uint64_t size = demands_->size();
  const auto step =
      static_cast<std::uint64_t>(std::max(1.0, std::min(1024 / forks_, static_cast<double>(size) / 64)));
  run_in_rounds((size + step - 1) / step, team_, context_.budget,
                [&](std::size_t worker, std::uint64_t job) {
                  auto& runner = runners[worker];
                  if (!runner) runner = std::make_unique<CoalitionRunner>(plan, router);
                  const std::uint64_t before = runner->totals.runs;
                  runner->run(job * step, std::min(size, (job + 1) * step));
                  return runner->totals.runs - before;
                },
                [&] {
                  for (const auto& runner : runners) {
                    if (runner) runner->flush();
                  }
                  router.deliver();
                });
  RunTotals own;
  for (auto& runner : runners) {
    if (runner) own.add(runner->totals);
    runner.reset();
  }
  if (!stands()) return std::nullopt;
  harvest(table, take);
  RunTotals totals = totals_of_team(own, team_);
  totals.rows /= std::max<std::size_t>(1, rules_.parts());
  totals.literal = rules_.literal() != 0;
  totals.coded = rules_.coded() != 0;
  runs_ = totals.runs;
  return totals;
}

void CoalitionStudy::harvest(JointTable& table, const Take& take) const {
  const Symmetries& group = reduction_.group;
  parallel_for(JointTable::shard_count, [&](std::size_t worker, std::uint64_t shard) {
    table.harvest(shard, merges_, [&](TableRow row) {
      context_.budget.poll();
      QueryClass found{std::move(row.query), row.queries, false, {}};
      found.aborted = key_layout::is_abort(found.key);
      if (group.scaling || group.relabelling) {
        auto tag = key_layout::OrbitTag::of(found.key);
        found.queries *=
            orbit_size(group, setting_.shape.q, setting_.shape.K, tag.scaling_rank, tag.group_factors);
        found.message_orbits = std::move(tag.mixed_places);
      } else {
        found.queries *= key_layout::tagged_count(found.key);
      }
      for (std::size_t i = 0; i < row.shares.size(); ++i) {
        const std::uint64_t word = row.shares[i].support;
        Share& share = found.shares.emplace_back(std::move(row.shares[i]));
        if (row.queries > 1) share.mass *= row.queries;
        if (!Secrets::is_pair(word)) share.support = secrets_.support_of(word);
        if (i + 1 < row.shares.size() &&
            Secrets::question_of(row.shares[i + 1].support) == Secrets::question_of(word))
          continue;
        take(worker, Secrets::coalition_of(word), Secrets::is_pair(word), found);
        found.shares.clear();
      }
    });
  });
}

std::optional<RunTotals> CoalitionStudy::run(Pass pass, const Take& take) {
  merges_ = true;
  for (;;) {
    if (!prepare()) continue;
    if (is_empty_) return std::nullopt;
    if (auto totals = run_once(pass, nullptr, take)) return totals;
  }
}

// A key depends on what the runs show, so the pass is made again if they have changed it.
std::vector<std::vector<Probability>> CoalitionStudy::posteriors(const std::vector<Given>& given) {
  merges_ = false;
  std::vector<Key> keys(given.size());
  std::vector<Orbit> orbits(given.size());
  const auto name_all = [&] {
    ProbabilityProducts products(context_.weights);
    ViewNamer namer(naming(), products);
    const std::vector<Key> before = std::exchange(keys, std::vector<Key>(given.size()));
    for (std::size_t i = 0; i < given.size(); ++i) {
      namer.name_given(given[i].coalition, given[i].of_member, [&](const ViewNamer::Named& named) {
        keys[i].assign(named.key.begin(), named.key.end());
        orbits[i] = orbit_of_view(named, setting_.shape.K);
      });
    }
    return keys == before;
  };
  std::mutex mutex;
  std::map<std::pair<std::size_t, Key>, QueryClass> classes;
  for (bool done = false; !done;) {
    if (!prepare()) continue;
    if (is_empty_) break;
    name_all();
    const std::set<Key> only(keys.begin(), keys.end());
    classes.clear();
    done = run_once({}, &only,
                    [&](std::size_t /*worker*/, std::size_t coalition, bool /*of_pairs*/,
                        const QueryClass& found) {
                      const std::scoped_lock lock(mutex);
                      classes[{coalition, found.key}] = found;
                    }) &&
           name_all();
  }
  std::vector<std::vector<Probability>> all(given.size());
  for (std::size_t i = 0; i < given.size(); ++i) {
    const auto found = classes.find({given[i].coalition, keys[i]});
    if (found == classes.end()) continue;
    auto posterior = posterior_in(found->second, orbits[i], context_.budget);
    for (const ColumnSet support : all_subsets(setting_.shape.K, setting_.shape.D))
      all[i].push_back(posterior[support]);
  }
  return all;
}

CoalitionStudy::Replayed CoalitionStudy::replay(
    std::uint64_t demand, const std::function<bool(const Queries*, Replayed&)>& wanted) {
  Replayed found{(*demands_)[demand].value()};
  EnumeratingCoins enumerator(context_);
  Recorder recorder(enumerator);
  const auto is_wanted = [&](const Query& query) {
    found.tape = recorder.tape;
    found.aborted = query.aborted;
    return wanted(settled(query, found.demand).get(), found);
  };
  struct Found {};
  try {
    const ProbabilityId scale = enumerator.walk(
        residual(),
        [&] {
          recorder.tape.clear();
          recorder.notes.clear();
          Query query = whole_.query(found.demand, {}, recorder);
          if (recorder.take_rejection()) enumerator.reject();
          return query;
        },
        [&](const Query& query, ProbabilityId /*weight*/) {
          if (is_wanted(query)) throw Found{};
        });
    recorder.tape.clear();
    if (scale == probability_zero && is_wanted(Query::abort())) return found;
  } catch (const Found&) {
    return found;
  }
  throw InputError(
      "on " + found.demand.str() +
      ", the protocol did not repeat what it sent; it must draw all its randomness from the coins");
}

CoalitionStudy::Replayed CoalitionStudy::run_that_shows(std::uint64_t demand, std::size_t coalition,
                                                        const Key& key) {
  ProbabilityProducts products(context_.weights);
  ViewNamer namer(naming(), products);
  return replay(demand, [&](const Queries* queries, Replayed& run) {
    bool shows = false;
    namer.name(queries, [&](const ViewNamer::Named& named) {
      if (shows || named.coalition != coalition || !std::ranges::equal(named.key, key)) return;
      shows = true;
      ViewNamer::Example example = namer.example();
      if (queries != nullptr)
        add_hidden_coins(run.tape, *queries, example.pads, example.order, setting_.shape.K);
      run.of_member = std::move(example.of_member);
      run.orbit = orbit_of_view(named, setting_.shape.K);
    });
    return shows;
  });
}

CoalitionStudy::Replayed CoalitionStudy::run_that_fails(std::uint64_t demand) {
  Recovery recovery(context_.budget);
  return replay(demand, [&](const Queries* queries, Replayed& run) {
    if (queries == nullptr) return true;
    const auto pads = recovery.failure(*queries, run.demand);
    if (pads) add_hidden_coins(run.tape, *queries, *pads, {}, setting_.shape.K);
    return pads.has_value();
  });
}

}  // namespace jplt
