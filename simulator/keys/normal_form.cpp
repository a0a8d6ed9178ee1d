#include "simulator/keys/normal_form.hpp"

#include <algorithm>

#include "models/algebra/linear.hpp"

namespace jplt {

NormalForm::NormalForm(const ServerView& server_view, bool scaling, bool smaller)
    : a_(server_view.rows.field(), 0, server_view.rows.columns()), scaling_(scaling) {
  std::optional<std::uint32_t> literal_component;
  std::size_t taken = 0;
  for (const ServerView::Block& block : server_view.blocks) {
    Matrix rows = take_rows(server_view.rows, taken, block.rows);
    taken += block.rows;
    bool use_dual = false;
    if (smaller && !block.literal && 2 * rows.rows() > rows.columns()) {
      Matrix checks = dual(rows);
      use_dual = 2 * checks.rows() < rows.columns();
      if (use_dual) rows = std::move(checks);
    }
    if (!block.literal && !use_dual) rows = row_space(rows);
    const auto first = static_cast<std::uint32_t>(a_.rows());
    a_ = stack(a_, rows);
    const auto end = static_cast<std::uint32_t>(a_.rows());
    parts_.push_back({first, end, block.literal ? end : first, block.literal, use_dual});
    for (std::uint32_t i = first; i < end; ++i) {
      if (block.literal && !literal_component) literal_component = i;
      rows_.push_back({1, block.literal ? *literal_component : i});
    }
  }
}

std::vector<Matrix> NormalForm::codes() const {
  std::vector<Matrix> codes;
  for (const Part& part : parts_) {
    if (!part.literal) codes.push_back(take_rows(a_, part.first, part.end - part.first));
  }
  return codes;
}

void NormalForm::write_ranks(Key& key) const {
  for (const Part& part : parts_) key.push_back(2 * std::uint64_t{part.end} + (part.dual ? 1 : 0));
}

std::size_t NormalForm::next_pivot(const Part& part, std::size_t j) const {
  std::size_t i = part.top;
  while (i < part.end && a_.unchecked_get(i, j) == 0) ++i;
  return i;
}

[[gnu::always_inline]] inline void NormalForm::read(std::size_t j, Element* __restrict column,
                                                    Element* __restrict leads) const {
  const Field& f = a_.field();
  for (const Part& part : parts_) {
    const bool fresh = next_pivot(part, j) < part.end;
    for (std::size_t i = part.first; i < part.end; ++i) {
      Element x = fresh ? (i == part.top ? 1 : 0) : a_.unchecked_get(i, j);
      if (x != 0 && scaling_) {
        x = f.unchecked_mul(part.dual ? f.unchecked_inv(x) : x, rows_[i].factor);
        const std::uint32_t component = rows_[i].component;
        if (leads[component] == 0) leads[component] = f.unchecked_inv(x);
        x = f.unchecked_mul(x, leads[component]);
      }
      column[i] = x;
    }
  }
}

void NormalForm::read(std::size_t j, Element* column) const {
  // Clearing a length that is not fixed takes longer than the reading.
  std::array<Element, 8> few{};
  if (rows() <= few.size()) return read(j, column, few.data());
  Elements leads(rows());
  read(j, column, leads.data());
}

void NormalForm::place(std::size_t j) {
  for (Part& part : parts_) {
    const std::size_t i = next_pivot(part, j);
    if (i == part.end) continue;
    unchecked_swap_rows(a_, i, part.top);
    unchecked_pivot(a_, part.first, part.end - part.first, part.top++, j);
  }
  if (!scaling_) return;
  Elements leads(rows());
  Elements column(rows(), boost::container::default_init);
  read(j, column.data(), leads.data());
  std::optional<std::uint32_t> joined;
  for (Row& row : rows_) {
    if (leads[row.component] == 0) continue;
    if (!joined) joined = row.component;
    row = {a_.field().unchecked_mul(row.factor, leads[row.component]), *joined};
  }
  for (const Element lead : leads) links_ += lead != 0 ? 1 : 0;
}

bool NormalForm::is_all_pivots(std::size_t j) const {
  return std::ranges::all_of(parts_, [&](const Part& part) { return next_pivot(part, j) < part.end; });
}

bool NormalForm::is_settled() const {
  return std::ranges::all_of(parts_, [](const Part& part) { return part.top == part.end; }) &&
         (!scaling_ ||
          std::ranges::all_of(rows_, [&](const Row& row) { return row.component == rows_[0].component; }));
}

// Each link fixes one entry. The scalings of rows that are seen as a code fix as many for free.
std::size_t NormalForm::scaling_rank(std::size_t unplaced) const {
  if (!scaling_) return 0;
  std::size_t rank = links_ + unplaced;
  for (const Part& part : parts_) rank -= part.literal ? 0 : part.end - part.first;
  return rank;
}

}  // namespace jplt
