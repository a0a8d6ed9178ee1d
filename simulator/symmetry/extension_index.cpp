#include "simulator/symmetry/extension_index.hpp"

#include <numeric>

#include "models/algebra/linear.hpp"
#include "models/base/errors.hpp"
#include "simulator/parallel/threads.hpp"

namespace jplt {
namespace {

constexpr std::uint32_t struck_out = UINT32_MAX;

}  // namespace

ExtensionIndex::ExtensionIndex(const Field& field, std::size_t rows, std::size_t columns, std::size_t count,
                               const Budget& budget, const Sharing& sharing)
    : length_(columns + count), subsets_(all_subsets(length_, count)) {
  for (std::size_t n = length_; n > columns; --n)
    expect_classes(Model::named("I"), {n, n, rows, field.order()}, MdsCatalogue::group, budget);
  shorter_ = MdsCatalogue::of(field, columns, rows, budget, sharing);
  longer_ = MdsCatalogue::of(field, length_, rows, budget, sharing);
  starts_.resize(shorter_->size() + 1);
  const std::size_t all = longer_->size() * subsets_.size();
  if (all == 0) return;
  if (all >= struck_out)
    throw LimitReached(LimitReached::Kind::size, "there are too many MDS extensions to list");
  for (std::size_t n = length_; n > columns; --n)
    steps_.push_back(Punctures::of(field, n, rows, budget, sharing));
  for (std::uint32_t i = 0; i < subsets_.size(); ++i) subset_numbers_[subsets_[i]] = i;

  budget.reserve(2 * static_cast<double>(all * sizeof(std::uint32_t)));
  std::vector<std::uint32_t> left(all);
  std::vector<Stabilisers> stabilisers(longer_->size());
  Targets unmoved;
  std::iota(unmoved.begin(), unmoved.end(), 0);
  parallel_for(longer_->size(), [&](std::size_t /*worker*/, std::uint64_t code) {
    budget.poll();
    std::uint32_t* next = &left[code * subsets_.size()];
    puncture(0, static_cast<std::uint32_t>(code), unmoved, 0, next);
    if (longer_->symmetries(code) > 1)
      stabilisers[code] = keep_one_of_each_orbit(code, &left[code * subsets_.size()], budget);
  });
  for (const Stabilisers& some : stabilisers) stabilisers_.insert(some.begin(), some.end());

  for (const std::uint32_t code : left) {
    if (code != struck_out) ++starts_[code + 1];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  pairs_.resize(starts_.back());
  std::vector<std::uint32_t> ends = starts_;
  for (std::uint32_t pair = 0; pair < all; ++pair) {
    if (left[pair] != struck_out) pairs_[ends[left[pair]]++] = pair;
  }
}

// The subsets come in lexicographic order, as in all_subsets().
void ExtensionIndex::puncture(std::size_t step, std::uint32_t code, const Targets& targets, std::size_t first,
                              std::uint32_t*& left) const {
  for (std::size_t j = first; j + steps_.size() - step <= length_; ++j) {
    const Punctures::Link link = steps_[step]->without(code, targets[j]);
    if (step + 1 == steps_.size()) {
      *left++ = link.code;
      continue;
    }
    Targets moved{};
    for (std::size_t later = j + 1; later < length_; ++later) moved[later] = link.targets[targets[later]];
    puncture(step + 1, link.code, moved, j + 1, left);
  }
}

ExtensionIndex::Stabilisers ExtensionIndex::keep_one_of_each_orbit(std::size_t code, std::uint32_t* left,
                                                                   const Budget& budget) const {
  const Matrix& member = longer_->member(code);
  Canonizer canonize(member.field(), MdsCatalogue::group, budget);
  const Orbit& orbit = canonize(ServerView(member, false));
  Stabilisers stabilisers;
  for (std::size_t i = 0; i < subsets_.size(); ++i) {
    if (left[i] == struck_out) continue;
    const std::vector<ColumnSet> images = orbit.images(orbit.to_places(subsets_[i]), budget);
    for (const ColumnSet places : images) {
      const ColumnSet other = orbit.to_columns(places);
      if (other != subsets_[i]) left[subset_numbers_.at(other)] = struck_out;
    }
    if (images.size() < longer_->symmetries(code))
      stabilisers.emplace_back(code * subsets_.size() + i, longer_->symmetries(code) / images.size());
  }
  return stabilisers;
}

ExtensionIndex::List::List(std::shared_ptr<const ExtensionIndex> index, const Matrix& h, const Budget& budget)
    : index_(std::move(index)) {
  Canonizer canonize(h.field(), MdsCatalogue::group, budget);
  Targets targets{};
  const std::uint32_t code = index_->shorter_->locate(canonize(ServerView(h, false)), targets.data());
  pairs_ = std::span(index_->pairs_)
               .subspan(index_->starts_[code], index_->starts_[code + 1] - index_->starts_[code]);
  Positions order(h.rows() + 1);
  for (std::size_t j = 0; j < h.columns(); ++j) {
    if (targets[j] < order.size()) order[targets[j]] = j;
  }
  const Matrix frame = take_columns(h, order);
  basis_ = scale_columns(take_columns(frame, run_of(0, h.rows())), row_space(frame).column(h.rows()));
}

std::uint64_t ExtensionIndex::List::symmetries(std::size_t i) const {
  const auto found = index_->stabilisers_.find(pairs_[i]);
  return found == index_->stabilisers_.end() ? 1 : found->second;
}

// A projective map is fixed by what it does to rows + 1 points of an MDS code. So the one that takes the
// frame of the punctured member to the frame of h takes all its old columns to those of h.
Matrix ExtensionIndex::List::columns(std::size_t i) const {
  const ExtensionIndex& index = *index_;
  const auto subsets = static_cast<std::uint32_t>(index.subsets_.size());
  if (i + 2 < pairs_.size()) {  // they are mostly read in order
    const std::uint32_t later = pairs_[i + 2] / subsets;
    for (std::size_t line = 0; line < sizeof(Matrix); line += 64)
      __builtin_prefetch(reinterpret_cast<const char*>(&index.longer_->member(later)) + line);
    index.steps_[0]->prefetch(later, lowest_of(index.subsets_[pairs_[i + 2] % subsets]));
    const std::size_t j = lowest_of(index.subsets_[pairs_[i + 1] % subsets]);
    if (index.steps_.size() > 1)
      index.steps_[1]->prefetch(index.steps_[0]->without(pairs_[i + 1] / subsets, j).code, j);
  }
  const Matrix& member = index.longer_->member(pairs_[i] / subsets);
  const ColumnSet fresh = index.subsets_[pairs_[i] % subsets];
  const std::size_t rows = member.rows();
  const std::size_t count = index.steps_.size();

  Positions order(rows + 1 + count, boost::container::default_init);
  Targets targets;
  std::iota(targets.begin(), targets.end(), 0);
  std::uint32_t code = pairs_[i] / subsets;
  ColumnSet rest = fresh;
  for (std::size_t step = 0; step < count; ++step, rest &= rest - 1) {
    const auto j = order[rows + 1 + step] = lowest_of(rest);
    const Punctures::Link link = index.steps_[step]->without(code, targets[j]);
    for (std::size_t other = 0; other < index.length_; ++other) targets[other] = link.targets[targets[other]];
    code = link.code;
  }
  for (std::size_t j = 0; j < index.length_; ++j) {
    if ((fresh >> j & 1) == 0 && targets[j] <= rows) order[targets[j]] = j;
  }

  Matrix echelon = take_columns(member, order);
  reduce(echelon);
  const Field& f = member.field();
  Matrix in_frame(f, rows, count);
  for (std::size_t row = 0; row < rows; ++row) {
    const Element factor = f.inv(echelon(row, rows));
    for (std::size_t j = 0; j < count; ++j) in_frame.set(row, j, f.mul(factor, echelon(row, rows + 1 + j)));
  }
  return basis_ * in_frame;
}

}  // namespace jplt
