#include "models/queries.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "models/base/errors.hpp"
#include "models/base/wording.hpp"

namespace jplt {
namespace {

bool has_default_frame(const Queries& queries) {
  return queries.parts == 1 && queries.relabel == Relabel::none;
}

std::string frame_text(const Queries& queries) {
  return fmt::format("parts = {} and relabel = {}", queries.parts,
                     queries.relabel == Relabel::shuffle ? "shuffle" : "none");
}

const ServerQuery& only_server_of(const Query& query) {
  query.require_only_several();
  const Queries& inner = *query.several;
  if (inner.each.size() == 1) return inner.each[0];
  throw InputError(
      fmt::format("expected the query of one server, found the queries of {}", inner.each.size()));
}

/// Puts in the place of each server's nested Queries the one query that they hold.
void unnest(Queries& queries) {
  for (std::size_t n = 0; n < queries.each.size(); ++n) {
    ServerQuery& one = queries.each[n];
    if (!one.query.several || one.query.aborted) continue;
    ServerQuery only = only_server_of(one.query);
    const Queries& inner = *one.query.several;
    if (queries.each.size() == 1 && has_default_frame(queries)) {
      queries.parts = inner.parts;
      queries.relabel = inner.relabel;
    }
    if ((inner.parts != 1 && inner.parts != queries.parts) ||
        (inner.relabel != Relabel::none && inner.relabel != queries.relabel)) {
      throw InputError(
          fmt::format("the query of server {} has {}; expected those of all servers, {}. Give them "
                      "to the Queries that hold every server's query",
                      n + 1, frame_text(inner), frame_text(queries)));
    }
    only.pads.insert(only.pads.end(), one.pads.begin(), one.pads.end());
    one = std::move(only);
  }
}

}  // namespace

void PadTerm::add_to(Matrix& G, Element value) const {
  const Field& f = G.field();
  G.set(row, column, f.add(G(row, column), f.mul(factor, value)));
}

void Query::require_only_several() const {
  if (G.rows() == 0 && basis == Basis::literal && !decoder && block_rows.empty()) return;
  throw InputError(
      "a Query that is made of Queries has a G, a basis, a decoder or blocks of its own; expected "
      "them on the query of each server");
}

std::string PadTerm::objection_to(const Matrix& G) const {
  return fmt::format("a pad in row {}, column {} (counted from 0) with the factor {} does not fit {}",
                     IntegerArgument(row).str(), IntegerArgument(column).str(), IntegerArgument(factor).str(),
                     G.description());
}

Query::Query(Queries queries) {
  unnest(queries);
  const auto aborts = [](const ServerQuery& one) { return one.query.aborted; };
  if (std::ranges::any_of(queries.each, aborts)) {
    aborted = true;
  } else if (queries.each.size() == 1 && has_default_frame(queries) && queries.each[0].pads.empty() &&
             queries.each[0].query.G.columns() > 0) {
    *this = queries.each[0].query;
  } else {
    several = std::make_shared<Queries>(std::move(queries));
  }
}

// Other parts or another order stay nested, until Query(Queries) can compare them with those of the whole.
ServerQuery::ServerQuery(const Query& one) : query(one) {
  if (!one.several || one.aborted) return;
  const ServerQuery& only = only_server_of(one);
  if (has_default_frame(*one.several)) *this = only;
}

ServerQuery::ServerQuery(const PadRows& rows) {
  if (rows.empty()) return;
  if (rows[0].empty()) throw InputError("a row of pads has no entries");
  query.G = Matrix(rows[0][0].field(), rows.size(), rows[0].size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (rows[i].size() != rows[0].size()) {
      throw InputError(fmt::format("row {} has {}, and the first has {}", i + 1,
                                   quantity(rows[i].size(), "entry", "entries"), rows[0].size()));
    }
    for (std::size_t j = 0; j < rows[i].size(); ++j) {
      if (&rows[i][j].field() != &query.G.field()) {
        throw InputError(fmt::format("expected pads of one field, found {} and {} in one matrix",
                                     query.G.field().str(), rows[i][j].field().str()));
      }
      rows[i][j].require_running();
      query.G.unchecked_set(i, j, rows[i][j].constant());
      for (const Pad::Term& term : rows[i][j].terms()) pads.push_back({i, j, 0, term.factor, term.unknown});
    }
  }
}

std::size_t Queries::pad_count() const {
  std::size_t count = 0;
  for (const ServerQuery& one : each) {
    for (const PadTerm& term : one.pads) count = std::max(count, term.pad + 1);
  }
  return count;
}

ServerQuery Queries::stacked() const {
  std::size_t rows = 0;
  for (const ServerQuery& one : each) rows += one.query.G.rows();
  ServerQuery all;
  Matrix& G = all.query.G = Matrix(each[0].query.G.field(), rows, each[0].query.G.columns());
  std::size_t first = 0;
  for (const ServerQuery& one : each) {
    const Matrix& own = one.query.G;
    if (own.rows() > 0) std::memcpy(G.bytes(first), own.bytes(0), own.rows() * own.stride());
    for (const PadTerm& term : one.pads)
      all.pads.push_back({first + term.row, term.column, term.pad, term.factor});
    first += own.rows();
  }
  return all;
}

Queries Queries::with_pads(const Elements& values) const {
  Queries plain = *this;
  for (ServerQuery& one : plain.each) {
    for (const PadTerm& term : one.pads) term.add_to(one.query.G, values.at(term.pad));
    one.pads.clear();
  }
  return plain;
}

Queries Queries::with_columns(const Positions& target) const {
  Queries moved = *this;
  for (ServerQuery& one : moved.each) {
    one.query.G = spread(one.query.G, target, target.size());
    for (PadTerm& term : one.pads) term.column = target[term.column];
  }
  return moved;
}

Matrix wanted_parts(const Demand& demand, std::size_t parts) {
  Matrix wanted(demand.field(), demand.U.rows() * parts, demand.U.columns() * parts);
  for (std::size_t i = 0; i < wanted.rows(); ++i) {
    for (const std::size_t k : demand.W) wanted.set(i, k * parts + i % parts, demand.U(i / parts, k));
  }
  return wanted;
}

Positions known_columns(const Demand& demand, std::size_t parts) {
  Positions columns;
  for (const std::size_t k : demand.known) {
    for (std::size_t p = 0; p < parts; ++p) columns.push_back(k * parts + p);
  }
  return columns;
}

}  // namespace jplt
