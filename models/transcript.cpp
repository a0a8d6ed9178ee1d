#include "models/transcript.hpp"

#include <absl/container/flat_hash_map.h>
#include <fmt/format.h>

#include <algorithm>

#include "models/base/errors.hpp"
#include "models/base/wording.hpp"

namespace jplt {
namespace {

bool lacks_rows(const ServerQuery& one) { return one.query.G.rows() == 0; }

std::string queries_fault(const Queries& queries, const Demand& demand) {
  const auto [K, D, L, q] = demand.shape();
  if (queries.each.size() != demand.servers) {
    return fmt::format("expected {} {}, one for each server, and found {}", demand.servers,
                       demand.servers == 1 ? "query" : "queries", queries.each.size());
  }
  if (queries.parts < 1 || queries.parts > most_part_columns / K) {
    return fmt::format("a message has {} parts; expected 1 to {}, since the limit is {} columns",
                       queries.parts, most_part_columns / K, most_part_columns);
  }
  if (queries.relabel == Relabel::shuffle && D != 1)
    return "a private order of the parts needs D = 1, since the parts of a combination must stay together";
  for (std::size_t n = 0; n < queries.each.size(); ++n) {
    const Query& query = queries.each[n].query;
    if (query.decoder && (queries.each.size() > 1 || queries.parts > 1))
      return "a decoder T is for one server and whole messages; leave it out, and jplt finds one";
    if (!query.fits(demand.field(), L))
      return fmt::format("for server {}, {}", n + 1, query.objection_to(demand.field(), L));
    for (const PadTerm& term : queries.each[n].pads) {
      if (!term.fits(query.G)) return fmt::format("for server {}, {}", n + 1, term.objection_to(query.G));
    }
    if (lacks_rows(queries.each[n])) continue;
    if (query.G.columns() != K * queries.parts || &query.G.field() != &demand.field()) {
      return fmt::format("a row for server {} must have K * parts = {} of GF({}); found {} of GF({})", n + 1,
                         quantity(K * queries.parts, "entry", "entries"), q, query.G.columns(),
                         query.G.field().order());
    }
    if (!queries.each[n].pads.empty() && query.basis == Basis::random)
      return fmt::format("server {} has symbolic pads in a random basis; draw their values first", n + 1);
  }
  return "";
}

void make_regular(Queries& queries, const Demand& demand) {
  absl::flat_hash_map<std::pair<const void*, std::uint64_t>, std::uint64_t> numbers;
  for (ServerQuery& one : queries.each) {
    if (lacks_rows(one)) one.query.G = Matrix(demand.field(), 0, demand.U.columns() * queries.parts);
    for (PadTerm& term : one.pads) {
      if (term.unknown && term.unknown->value) {
        term.add_to(one.query.G, *term.unknown->value);
        term.factor = 0;
      }
      if (term.factor != 0)
        term.pad = numbers.try_emplace({term.unknown.get(), term.pad}, numbers.size()).first->second;
      term.unknown.reset();
    }
    std::erase_if(one.pads, [](const PadTerm& term) { return term.factor == 0; });
  }
}

}  // namespace

void Transcript::assign(const Query& returned, const Demand& demand, std::string_view sender) {
  if (returned.aborted) return each.clear();
  if (returned.several) {
    returned.require_only_several();
    Queries::operator=(*returned.several);
  } else {
    each.resize(1);
    each[0].query = returned;
    each[0].pads.clear();
    parts = 1;
    relabel = Relabel::none;
  }
  if (const std::string fault = queries_fault(*this, demand); !fault.empty())
    throw InputError(fmt::format("{}: on {}, {}", sender, demand.str(), fault));
  make_regular(*this, demand);
}

bool Transcript::has_pads() const {
  return std::ranges::any_of(each, [](const ServerQuery& one) { return !one.pads.empty(); });
}

std::size_t Transcript::rows() const {
  std::size_t sum = 0;
  for (const ServerQuery& one : each) sum += one.query.G.rows();
  return sum;
}

std::vector<Query> Transcript::sent_to(const Positions& servers) const {
  std::vector<Query> queries;
  for (std::size_t i = 0; i < servers.size() && !aborted(); ++i) queries.push_back(each[servers[i]].query);
  return queries;
}

Query literal_query(const std::vector<Matrix>& blocks) {
  Query query(blocks.at(0));
  for (std::size_t b = 1; b < blocks.size(); ++b) query.G = stack(query.G, blocks[b]);
  for (std::size_t b = 0; b < blocks.size() && blocks.size() > 1; ++b)
    query.block_rows.push_back(blocks[b].rows());
  return query;
}

std::shared_ptr<const Queries> settled(const Query& query, const Demand& demand, std::string_view sender) {
  return query.aborted ? nullptr : std::make_shared<Transcript>(query, demand, sender);
}

}  // namespace jplt
