#include "simulator/experiment/recovery.hpp"

#include <algorithm>

#include "models/algebra/linear.hpp"
#include "models/random_coins.hpp"

namespace jplt {
namespace {

/// A basis of the combinations of rows in which each pad multiplies only what is known.
Matrix pad_free_rows(const ServerQuery& rows, const SparseSpace& known) {
  const Field& field = rows.query.G.field();
  std::map<std::pair<std::uint64_t, std::size_t>, SparseWord> by_pad_and_row;
  for (const PadTerm& term : rows.pads)
    add_sparse(field, by_pad_and_row[{term.pad, term.row}], term.factor, {{term.column, 1}});
  std::map<std::pair<std::uint64_t, std::size_t>, SparseWord> by_pad_and_column;
  for (const auto& [place, vector] : by_pad_and_row) {
    for (const auto& [column, factor] : known.reduced(vector))
      by_pad_and_column[{place.first, column}][place.second] = factor;
  }
  SparseSpace equations(field);
  for (auto& [place, equation] : by_pad_and_column) equations.add(std::move(equation));
  return dual(equations.dense(rows.query.G.rows()));
}

/// With a value for each pad from `first` on.
ServerQuery with_last_pads(ServerQuery rows, std::uint64_t first, const Elements& values) {
  Matrix& G = rows.query.G;
  std::erase_if(rows.pads, [&](const PadTerm& term) {
    if (term.pad < first) return false;
    G.set(term.row, term.column,
          G.field().add(G(term.row, term.column), G.field().mul(term.factor, values[term.pad])));
    return true;
  });
  return rows;
}

}  // namespace

ServerQuery Recovery::without_known(ServerQuery rows) const {
  Matrix& G = rows.query.G;
  for (std::size_t j = 0; j < is_known_.size(); ++j) {
    for (std::size_t i = 0; is_known_[j] && i < G.rows(); ++i) G.set(i, j, 0);
  }
  if (!is_known_.empty())
    std::erase_if(rows.pads, [&](const PadTerm& term) { return is_known_[term.column]; });
  return rows;
}

// The error of a decoder is affine in the pads, so it is enough to try 0 and each pad alone.
std::optional<Elements> Recovery::failure_of_decoder(const Matrix& T, const ServerQuery& rows,
                                                     std::size_t pads) const {
  Elements values(pads, 0);
  for (std::size_t i = 0; i <= pads; ++i) {
    if (i > 0) values[i - 1] = 1;
    if (!is_product(T, with_last_pads(rows, 0, values).query.G, wanted_)) return values;
    if (i > 0) values[i - 1] = 0;
  }
  return std::nullopt;
}

bool Recovery::peels(const ServerQuery& rows) const {
  const Matrix& G = rows.query.G;
  for (SparseSpace known(G.field());;) {
    budget_.poll();
    const Matrix found = pad_free_rows(rows, known) * G;
    if (spans(found, wanted_)) return true;
    const std::size_t before = known.dimension();
    for (std::size_t i = 0; i < found.rows(); ++i) known.add(sparse_entries(take_rows(found, i, 1)));
    if (known.dimension() == before) return false;
  }
}

bool Recovery::find_failure(const ServerQuery& rows, Elements& values) const {
  if (rows.pads.empty()) return !spans(rows.query.G, wanted_);
  if (peels(rows)) return false;
  const std::uint64_t last = std::ranges::max(rows.pads, {}, &PadTerm::pad).pad;
  for (Element value = 0; value < wanted_.field().order(); ++value) {
    if (value % 1024 == 1023) budget_.poll();
    values[last] = value;
    if (find_failure(with_last_pads(rows, last, values), values)) return true;
  }
  return false;
}

std::optional<Elements> Recovery::failure(const Transcript& run, const Demand& demand) {
  if (run.aborted()) return Elements{};
  if (run.each.size() == 1 && run.parts == 1 && demand.known.empty() && !run.has_pads())
    return run.each[0].query.recovers(demand) ? std::nullopt : std::optional(Elements{});
  if (wanted_.columns() != demand.U.columns() * run.parts || wanted_of_ != demand.U) {
    wanted_ = wanted_parts(demand, run.parts);
    wanted_of_ = demand.U;
  }
  is_known_.assign(demand.known.empty() ? 0 : wanted_.columns(), false);
  for (const std::size_t j : known_columns(demand, run.parts)) is_known_[j] = true;
  const ServerQuery rows = without_known(run.stacked());
  const Matrix& G = rows.query.G;
  const std::size_t pads = run.pad_count();
  if (const auto& decoder = run.each[0].query.decoder) return failure_of_decoder(*decoder, rows, pads);
  if (rows.pads.empty()) return spans(G, wanted_) ? std::nullopt : std::optional(Elements(pads, 0));
  if (rows.pads != last_pads_ || last_free_rows_.columns() != G.rows()) {
    last_free_rows_ = pad_free_rows(rows, SparseSpace(G.field()));
    last_pads_ = rows.pads;
  }
  if (spans(last_free_rows_ * G, wanted_)) return std::nullopt;
  // Most faults show at nearly all values.
  Elements values(pads, 0);
  RandomCoins coins(1);
  for (int attempt = 0; attempt < 8; ++attempt) {
    if (!spans(with_last_pads(rows, 0, values).query.G, wanted_)) return values;
    for (Element& value : values) value = coins.pick(G.field().order());
  }
  return find_failure(rows, values) ? std::optional(values) : std::nullopt;
}

}  // namespace jplt
