#include "verifier/paper/evidence.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <set>

#include "reports/escape.hpp"

namespace jplt {

Fraction Fact::figure(const std::string& column) const {
  return Fraction::parse((*this)[column]).value_or(0);
}

bool Fact::is_undecided() const {
  return (*this)["status"] == "undecided" || (*this)["proof"] == "undecided";
}

bool Fact::never_aborts() const { return (*this)["abort_probability"] == "0"; }

bool Fact::is_private() const { return (*this)["joint_privacy"] == "holds"; }

bool Fact::is_optimal() const {
  return is_private() && (*this)["recoverability"] == "holds" && (*this)["converse"] == "tight";
}

bool is_trivial(const Shape& shape) { return shape.D == shape.K || shape.L == shape.D; }

std::uint64_t next_order(std::uint64_t q) {
  constexpr std::uint64_t beyond = std::uint64_t{1} << 62;
  while (++q < beyond) {
    if (Field::is_served(q)) return q;
  }
  return 0;
}

std::string cell_text(const Shape& s) {
  return fmt::format("({},{},{}{})", s.K, s.D, s.L, s.q == 0 ? "" : fmt::format(",{}", s.q));
}

Evidence::Evidence(const std::vector<GridResult>& results, const std::string& command) {
  std::map<std::pair<Shape, TextRow>, std::size_t> met;
  for (const GridResult& result : results) {
    if (result.command != command) continue;
    for (std::size_t row = 0; row < result.table.rows.size(); ++row) {
      Fact fact{&result, row, {}};
      const auto size = [&](const char* name) { return fact.figure(name).to_unsigned().value_or(0); };
      fact.shape = {size("K"), size("D"), size("L"), size("q")};
      const auto [place, fresh] = met.try_emplace(
          {fact.shape, {fact["protocol"], fact["model"], fact["view"], fact["dimension"]}}, facts.size());
      if (fresh) facts.push_back(fact);
      if (facts[place->second].is_undecided()) facts[place->second] = fact;
    }
  }
  std::ranges::stable_sort(facts, {}, [](const Fact& fact) {
    return std::tuple(fact.shape.K, fact.shape.q, fact.shape.D, fact.shape.L);
  });
}

Evidence Evidence::where(const std::function<bool(const Fact&)>& keep) const {
  Evidence kept;
  std::ranges::copy_if(facts, std::back_inserter(kept.facts), keep);
  return kept;
}

Evidence Evidence::where(const std::string& column, const std::string& value) const {
  return where([&](const Fact& fact) { return fact[column] == value; });
}

Evidence Evidence::trivial() const {
  return where([](const Fact& fact) { return is_trivial(fact.shape); });
}

Evidence Evidence::nontrivial() const {
  return where([](const Fact& fact) { return !is_trivial(fact.shape); });
}

std::map<Shape, Evidence> Evidence::by_sizes() const {
  std::map<Shape, Evidence> groups;
  for (const Fact& fact : facts)
    groups.try_emplace({fact.shape.K, fact.shape.D, fact.shape.L, 0}, Evidence())
        .first->second.facts.push_back(fact);
  return groups;
}

std::size_t Evidence::cells() const {
  std::set<Shape> distinct;
  for (const Fact& fact : facts) distinct.insert(fact.shape);
  return distinct.size();
}

std::string Evidence::values(const std::string& column) const {
  std::vector<std::string> found;
  for (const Fact& fact : facts) {
    if (std::ranges::count(found, fact[column]) == 0) found.push_back(fact[column]);
  }
  return found.empty() ? "none" : markdown_text(fmt::format("{}", fmt::join(found, ", ")));
}

std::string Evidence::sources() const {
  std::set<std::string> links;
  for (const Fact& fact : facts) links.insert(table_link(*fact.source));
  return fmt::format("{}", fmt::join(links, ", "));
}

std::string table_link(const GridResult& result) {
  std::string address;
  for (const char c : result.table_file) {
    const auto byte = static_cast<unsigned char>(c);
    const bool plain = std::isalnum(byte) != 0 || c == '-' || c == '_' || c == '.';
    address += plain ? std::string(1, c) : fmt::format("%{:02X}", byte);
  }
  return fmt::format("[{}]({})", markdown_text(result.table_file.substr(0, result.table_file.rfind('.'))),
                     address);
}

std::string share_text(const Evidence& part, const Evidence& whole) {
  return whole.facts.empty() ? "–" : fmt::format("{} of {}", part.cells(), whole.cells());
}

Table against_q(const Evidence& shown, const Evidence& all,
                const std::function<std::string(const Fact&)>& entry) {
  std::set<std::uint64_t> orders;
  for (const Fact& fact : shown.facts) orders.insert(fact.shape.q);
  Table table{{{"(K,D,L)"}, {"K−D+L", Kind::number}}};
  for (const std::uint64_t q : orders) table.columns.push_back({fmt::format("q={}", q), Kind::count});
  const auto groups = all.by_sizes();
  for (const auto& wanted : shown.by_sizes()) {
    const Shape& sizes = wanted.first;
    auto& row =
        table.rows.emplace_back(TextRow{cell_text(sizes), std::to_string(sizes.K - sizes.D + sizes.L)});
    for (const std::uint64_t q : orders) {
      const Evidence at = groups.at(sizes).where("q", std::to_string(q));
      row.push_back(at.facts.empty() ? "" : markdown_text(entry(at.facts[0])));
    }
  }
  return table;
}

}  // namespace jplt
