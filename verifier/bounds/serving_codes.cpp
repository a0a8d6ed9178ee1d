#include "verifier/bounds/serving_codes.hpp"

#include <mutex>

#include "models/algebra/counting.hpp"
#include "models/algebra/linear.hpp"
#include "models/algebra/listing.hpp"
#include "simulator/experiment/secrets.hpp"
#include "simulator/external/tabulated_protocol.hpp"
#include "simulator/parallel/threads.hpp"

namespace jplt {

ServingCodes::ServingCodes(const Model& model, const Shape& shape, const Budget& budget)
    : model_(model),
      shape_(shape),
      budget_(budget),
      group_(tabulated_group(model)),
      canonize_(shape.field(), group_, budget) {
  require_few_subsets(shape.K, shape.D);
  Count total;
  for (const MatrixClass& found : demand_classes(model, shape, group_ & model.symmetries, budget)) {
    budget.poll();
    const auto [place, fresh] =
        places_.try_emplace(canonize_(ServerView(found.member, false)).key, demands_.size());
    if (fresh) demands_.push_back({found.member, 0});
    demands_[place->second].size += found.size;
    total += found.size;
  }
  for (MatrixClass& demand : demands_) demand.size /= total;
}

std::optional<std::size_t> ServingCodes::class_of(const Matrix& V) {
  const auto place = places_.find(canonize_(ServerView(V, false)).key);
  return place == places_.end() ? std::nullopt : std::optional(place->second);
}

/// Lists the codes of length D and this dimension from below, as extensions of each V.
const std::map<Key, Holders>& ServingCodes::holders_of_dimension(std::size_t dimension) {
  const auto [table, fresh] = holders_.try_emplace(dimension);
  if (!fresh || dimension < shape_.L) return table->second;
  const Listing further = Listing::subspaces(shape_.field(), dimension - shape_.L, shape_.D - shape_.L);
  budget_.expect(static_cast<double>(further.size()) * static_cast<double>(demands_.size()), 1e6, "subcodes");
  std::mutex mutex;
  parallel_for(demands_.size(), [&, &all = table->second](std::size_t /*worker*/, std::uint64_t c) {
    Canonizer canonize(shape_.field(), group_, budget_);
    const Matrix& V = demands_[c].member;
    const Positions free = complement(pivot_columns(row_space(V)), shape_.D);
    for (std::uint64_t i = 0; i < further.size(); ++i) {
      if (i % 16 == 0) budget_.poll();
      const Matrix code = stack(V, spread(further[i], free, shape_.D));
      const Key& key = canonize(ServerView(code, false)).key;
      const std::scoped_lock lock(mutex);
      all[key].try_emplace(c, code);
    }
  });
  return table->second;
}

std::vector<ServingCode> ServingCodes::of_dimension(std::size_t dimension) {
  // At the least dimension, only an MDS code holds an MDS matrix at every support.
  const bool mds = model_.is_mds_only() && dimension + shape_.D == shape_.K + shape_.L;
  const Count supports = binomial(shape_.K, shape_.D);
  std::vector<ServingCode> codes;
  for (const MatrixClass& found : demand_classes(
           Model::named(mds ? "I" : "II"), {shape_.K, shape_.K, dimension, shape_.q}, group_, budget_)) {
    budget_.poll();
    ServingCode serving{found.member, {}};
    const auto classes = demand_set_classes(canonize_(ServerView(found.member, false)), {shape_}, budget_);
    for (const auto& [sets, copies] : classes) {
      const ColumnSet support = sets.support;
      const Matrix subcode = shorten(found.member, positions_of(support));
      const auto& table = holders_of_dimension(subcode.rows());
      const auto holders = table.find(canonize_(ServerView(subcode, false)).key);
      if (holders == table.end()) break;
      serving.supports.push_back({positions_of(support), copies / supports, &holders->second});
    }
    if (serving.supports.size() == classes.size()) codes.push_back(std::move(serving));
  }
  return codes;
}

}  // namespace jplt
