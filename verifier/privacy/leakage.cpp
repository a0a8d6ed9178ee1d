#include "verifier/privacy/leakage.hpp"

#include <bit>
#include <cmath>

#include <algorithm>
#include "simulator/external/json.hpp"

namespace jplt {
namespace {

/// Each index must be in the support with probability D/K. Those of one orbit share their probability.
bool hides_indices(const QueryClass& found, const Probability& mass, const Shape& shape) {
  std::vector<ColumnSet> orbits = found.message_orbits;
  ColumnSet covered = 0;
  for (const ColumnSet orbit : orbits) covered |= orbit;
  for (const std::size_t j : complement(positions_of(covered), shape.K)) orbits.push_back(ColumnSet{1} << j);
  return std::ranges::all_of(orbits, [&](ColumnSet orbit) {
    Fraction inside;
    for (const Share& share : found.shares) {
      if ((share.support & orbit) != 0) inside += share.mass * std::popcount(share.support & orbit);
    }
    return inside * shape.K == mass * shape.D * std::popcount(orbit);
  });
}

bool tells_first(const QueryClass& a, const QueryClass& b) {
  return std::tie(a.aborted, a.key) < std::tie(b.aborted, b.key);
}

}  // namespace

double divergence_term(const Fraction& x) {
  if (x.is_zero()) return 1;
  const double d = (x - 1).to_double();
  if (std::abs(d) > 0.01) return x.to_double() > 0 ? x.to_double() * std::log(x.to_double()) - d : 1;
  double sum = 0;
  for (int n = 10; n >= 2; --n) sum = 1.0 / (n * (n - 1)) - d * sum;
  return d * d * sum;
}

void Leakage::add(const QueryClass& found) {
  Probability mass;
  Probability most;
  Probability least = 1;
  Count possible;
  std::vector<Probability> each;
  for (const Share& share : found.shares) {
    mass += share.mass;
    possible += share.copies;
    each.push_back(share.copies == 1 ? share.mass : share.mass / share.copies);
    most = std::max(most, each.back());
    least = std::min(least, each.back());
  }
  if (possible < supports) least = 0;
  total += mass;
  guess += most;
  (found.aborted ? aborted : queries) += found.aborted ? mass : found.queries;
  const Probability posterior = most / mass;
  if (most != least) {
    leaking += mass;
    if (!evenness.is_zero()) evenness = std::min(evenness, least / most);
    hides_each_index = hides_each_index && hides_indices(found, mass, setting.shape);
    const Fraction scale = supports / mass;
    double divergence = (supports - possible).to_double();
    for (std::size_t i = 0; i < each.size(); ++i) {
      divergence += static_cast<double>(found.shares[i].copies) * divergence_term(each[i] * scale);
    }
    nats += Fraction::of_double(divergence) / scale;
    if (!telling || posterior > highest || (posterior == highest && tells_first(found, *telling)))
      telling = found;
  }
  highest = std::max(highest, posterior);
  lowest = std::min(lowest, least / mass);
}

void Leakage::add(const Leakage& other) {
  if (other.telling && (!telling || other.highest > highest ||
                        (other.highest == highest && tells_first(*other.telling, *telling)))) {
    telling = other.telling;
  }
  for (const auto sum : {&Leakage::total, &Leakage::aborted, &Leakage::queries, &Leakage::guess,
                         &Leakage::leaking, &Leakage::nats}) {
    this->*sum += other.*sum;
  }
  highest = std::max(highest, other.highest);
  lowest = std::min(lowest, other.lowest);
  evenness = std::min(evenness, other.evenness);
  hides_each_index = hides_each_index && other.hides_each_index;
}

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Share, support, copies, mass, origin)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(QueryClass, key, aborted, shares, exceptions)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Leakage, total, aborted, queries, guess, leaking, nats, highest, lowest,
                                   evenness, hides_each_index)

std::string Leakage::pack() const {
  nlohmann::json packed = *this;
  if (telling) packed["telling"] = *telling;
  return packed.dump();
}

void Leakage::add_packed(const std::string& packed) {
  const auto json = nlohmann::json::parse(packed);
  Leakage other(setting, supports);
  json.get_to(other);
  if (json.contains("telling")) other.telling = json["telling"].get<QueryClass>();
  add(other);
}

}  // namespace jplt
