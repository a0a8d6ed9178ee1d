// Several servers, and one wanted message: sums of parts, at the capacity for servers that do not collude.
#include <fmt/format.h>

#include <map>

#include "models/algebra/counting.hpp"
#include "models/base/errors.hpp"
#include "models/protocols/registry.hpp"

namespace jplt::protocols {
namespace {

/// One sum for each server, chosen by a key whose digits add up to the server's number. Digit d asks for part
/// d - 1, and 0 for none. After Tian, Sun and Chen, "Capacity-Achieving Private Information Retrieval Codes
/// with Optimal Message Size and Upload Cost".
Query tsc_query(const Demand& demand, Coins& coins) {
  const std::size_t K = demand.U.columns();
  const std::size_t N = demand.servers;
  const std::size_t wanted = demand.W[0];
  Matrix others(demand.field(), 1, K * (N - 1));
  std::size_t sum = 0;
  for (std::size_t k = 0; k < K; ++k) {
    const std::size_t digit = k == wanted ? 0 : coins.pick(N);
    if (digit > 0) others.set(0, k * (N - 1) + digit - 1, 1);
    sum += digit;
  }
  Queries queries{.each = {}, .parts = N - 1};
  queries.each.reserve(N);
  for (std::size_t n = 0; n < N; ++n) {
    Matrix& row = queries.each.emplace_back(others).query.G;
    if (const std::size_t digit = (n + N - sum % N) % N; digit > 0) {
      row.set(0, wanted * (N - 1) + digit - 1, 1);
    } else if (sum == 0) {
      row.keep_rows(0);
    }
  }
  return queries;
}

/// The columns in each of one server's sums, by the group of messages that they are from.
using SumsByGroup = std::map<Positions, std::vector<Positions>>;

/// Each server is asked for sums of every group of messages. A sum with the wanted message is a fresh part of
/// it, plus a sum that another server gives.
std::vector<std::vector<Positions>> sun_jafar_sums(std::size_t K, std::size_t N, std::size_t P,
                                                   std::size_t wanted) {
  std::vector<std::vector<Positions>> rows(N);
  std::vector<SumsByGroup> sums(N);
  Positions used(K, 0);
  const auto with_fresh = [&](Positions sum, const Positions& messages) {
    for (const std::size_t k : messages) sum.push_back(k * P + used[k]++);
    return sum;
  };
  for (std::size_t size = 1, copies = 1; size <= K; ++size, copies *= N - 1) {
    Positions group = run_of(0, size);
    do {
      const Positions rest = positions_of(set_of(group) & ~set_of({wanted}));
      for (std::size_t n = 0; n < N; ++n) {
        std::vector<Positions>& own = sums[n][group];
        const bool builds_on_others = !rest.empty() && rest != group;
        for (std::size_t i = 0; i < copies && !builds_on_others; ++i) own.push_back(with_fresh({}, group));
        for (std::size_t m = 0; m < N && builds_on_others; ++m) {
          if (m == n) continue;
          for (const Positions& sum : sums[m][rest]) own.push_back(with_fresh(sum, {wanted}));
        }
        rows[n].insert(rows[n].end(), own.begin(), own.end());
      }
    } while (next_subset(group, K));
  }
  return rows;
}

/// After Sun and Jafar, "The Capacity of Private Information Retrieval".
Query sun_jafar_query(const Demand& demand, Coins& /*coins*/) {
  constexpr std::size_t most_parts = 1 << 11;
  const std::size_t K = demand.U.columns();
  std::size_t P = 1;
  for (std::size_t k = 0; k < K && P <= most_parts; ++k) P *= demand.servers;
  if (P > most_parts) {
    throw LimitReached(
        LimitReached::Kind::size,
        fmt::format("sun-jafar cuts a message into N^K parts, and its limit is {}", most_parts));
  }
  Queries queries{{}, P, Relabel::shuffle};
  for (const auto& sums : sun_jafar_sums(K, demand.servers, P, demand.W[0])) {
    Matrix& G = queries.each.emplace_back(Matrix(demand.field(), sums.size(), K * P)).query.G;
    for (std::size_t i = 0; i < sums.size(); ++i) {
      for (const std::size_t j : sums[i]) G.set(i, j, 1);
    }
  }
  return queries;
}

std::string needs_one_message(const Setting& setting) {
  return setting.shape.D > 1 ? "D = L = 1" : setting.parties.servers < 2 ? "at least two servers" : "";
}

}  // namespace

ProtocolPtr tsc() {
  return make_protocol({.name = "tsc",
                        .summary = "for D = 1 and N >= 2: one sum of parts from each server",
                        .needs = needs_one_message},
                       tsc_query);
}

ProtocolPtr sun_jafar() {
  return make_protocol({.name = "sun-jafar",
                        .summary = "for D = 1 and N >= 2: sums of every group of messages, on N^K parts",
                        .needs = needs_one_message},
                       sun_jafar_query);
}

}  // namespace jplt::protocols
