#include "simulator/servers/view_rules.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "models/base/errors.hpp"
#include "simulator/keys/key_layout.hpp"

namespace jplt {

void ViewRules::note_run(std::size_t parts, Relabel relabel, std::uint64_t literal, std::uint64_t coded,
                         bool has_pads) {
  const std::scoped_lock lock(mutex_);
  if (parts_ != 0 && parts != parts_) {
    throw InputError(fmt::format("{}: `parts` is {} in one run and {} in another; it must be the same in all",
                                 subject_, std::min(parts, parts_), std::max(parts, parts_)));
  }
  if (parts_ != 0 && relabel != relabel_)
    throw InputError(subject_ +
                     ": `relabel` is given in one run and not in another; it must be the same in all");
  parts_ = parts;
  relabel_ = relabel;
  literal_ |= literal;
  coded_ |= coded;
  has_pads_ = has_pads_ || has_pads;
}

SparseSpace ViewRules::common_space(const Key& coalition_and_shape, const SparseSpace& pads) {
  const std::scoped_lock lock(mutex_);
  const auto [entry, is_first] = common_.try_emplace(coalition_and_shape, pads);
  SparseSpace& common = entry->second;
  const auto is_shared = [&](const auto& vector) { return pads.reduced(vector.second).empty(); };
  if (!is_first && !std::ranges::all_of(common.basis(), is_shared)) {
    common = common.intersection(pads);
    outdated_ = true;
  }
  return common;
}

SparseSpace ViewRules::common_space(const Key& coalition_and_shape) const {
  const std::scoped_lock lock(mutex_);
  const auto found = common_.find(coalition_and_shape);
  return found == common_.end() ? SparseSpace(field_) : found->second;
}

void ViewRules::note_literal(const Key& server_and_code, const Matrix& G) {
  Key entries;
  key_layout::write_entries(G, entries);
  const std::scoped_lock lock(mutex_);
  if (literals_[server_and_code].try_emplace(entries, G).second) outdated_ = true;
}

std::vector<Matrix> ViewRules::literals(const Key& server_and_code) const {
  const std::scoped_lock lock(mutex_);
  std::vector<Matrix> found;
  if (const auto code = literals_.find(server_and_code); code != literals_.end()) {
    for (const auto& [entries, G] : code->second) found.push_back(G);
  }
  return found;
}

std::string ViewRules::pack() const {
  auto spaces = nlohmann::json::array();
  for (const auto& [key, space] : common_) spaces.push_back(nlohmann::json::array({key, space.basis()}));
  auto matrices = nlohmann::json::array();
  for (const auto& [key, of_code] : literals_) {
    for (const auto& [entries, G] : of_code) matrices.push_back(nlohmann::json::array({key, G.to_rows()}));
  }
  return nlohmann::json::array(
             {parts_, relabel_, literal_, coded_, has_pads_, lists_orders_.load(), spaces, matrices})
      .dump();
}

void ViewRules::add_packed(const std::string& packed) {
  const auto facts = nlohmann::json::parse(packed);
  if (facts[0] != 0) note_run(facts[0], facts[1], facts[2], facts[3], facts[4]);
  if (facts[5] == true) note_listed_orders();
  for (const auto& entry : facts[6]) {
    SparseSpace space(field_);
    for (const auto& vector : entry[1]) space.add(vector[1].get<SparseWord>());
    common_space(entry[0].get<Key>(), space);
  }
  for (const auto& entry : facts[7])
    note_literal(entry[0].get<Key>(), Matrix(field_, entry[1].get<std::vector<std::vector<Element>>>()));
}

void ViewRules::forget() {
  literal_ = coded_ = mode_.mixed = 0;
  lists_orders_ = mode_.lists_orders = false;
  common_.clear();
  literals_.clear();
}

bool ViewRules::settle(Team& team) {
  if (team.size() > 1) {
    for (const std::string& packed : team.share(pack())) add_packed(packed);
    outdated_ = std::ranges::count(team.share(outdated_ ? "outdated" : ""), "outdated") != 0;
  }
  const Mode next{literal_ & coded_, lists_orders_,
                  (literal_ & coded_) == 0 && !has_pads_ && parts_ <= 1 && relabel_ == Relabel::none};
  const bool is_same = next.mixed == mode_.mixed && next.lists_orders == mode_.lists_orders;
  // What was learnt in another mode may be of other views.
  if (!is_same) {
    common_.clear();
    literals_.clear();
  }
  mode_ = next;
  return !outdated_.exchange(false) && is_same;
}

}  // namespace jplt
