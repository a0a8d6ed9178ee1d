#include "verifier/paper/evidence.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "reports/escape.hpp"

namespace jplt {

std::string Fact::operator[](const std::string& column) const {
  return std::ranges::count(source->table.columns, column, &Column::name) == 0
             ? ""
             : (*row)[source->table.index_of(column)];
}

Fraction Fact::figure(const std::string& column) const {
  return Fraction::parse((*this)[column]).value_or(0);
}

std::string cell_text(const Shape& s) {
  return fmt::format("({},{},{}{})", s.K, s.D, s.L, s.q == 0 ? "" : fmt::format(",{}", s.q));
}

Evidence::Evidence(const std::vector<GridResult>& results, const std::string& command) {
  std::set<std::pair<Shape, TextRow>> met;
  for (const GridResult& result : results) {
    if (result.command != command) continue;
    for (const TextRow& row : result.table.rows) {
      Fact fact{&result, &row, {}};
      const auto size = [&](const char* name) { return fact.figure(name).to_unsigned().value_or(0); };
      fact.shape = {size("K"), size("D"), size("L"), size("q")};
      if (met.insert({fact.shape, {fact["protocol"], fact["model"], fact["view"], fact["dimension"]}}).second)
        facts.push_back(fact);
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

std::map<Shape, Evidence> Evidence::by_sizes() const {
  std::map<Shape, Evidence> groups;
  for (const Fact& fact : facts)
    groups.try_emplace({fact.shape.K, fact.shape.D, fact.shape.L, 0}, Evidence())
        .first->second.facts.push_back(fact);
  return groups;
}

std::size_t Evidence::cells() const {
  std::set<std::pair<Shape, TextRow>> distinct;
  for (const Fact& fact : facts)
    distinct.insert({fact.shape, {fact["protocol"], fact["model"], fact["view"]}});
  return distinct.size();
}

std::string Evidence::range() const {
  if (facts.empty()) return "no cell";
  const auto span = [](std::uint64_t low, std::uint64_t high) {
    return low == high ? std::to_string(low) : fmt::format("{}..{}", low, high);
  };
  const auto [least, most] = std::ranges::minmax(facts, {}, [](const Fact& fact) { return fact.shape.q; });
  return fmt::format("K {}, q {}", span(facts.front().shape.K, facts.back().shape.K),
                     span(least.shape.q, most.shape.q));
}

std::string Evidence::values(const std::string& column) const {
  std::vector<std::string> found;
  for (const Fact& fact : facts) {
    if (std::ranges::count(found, fact[column]) == 0) found.push_back(fact[column]);
  }
  return found.empty() ? "none" : markdown_text(fmt::format("{}", fmt::join(found, ", ")));
}

std::string Evidence::commands() const {
  std::set<std::string> lines;
  for (const Fact& fact : facts) {
    std::string file = printable(fact.source->grid_file);
    std::ranges::replace_if(
        file, [](char c) { return c == '`' || c == '|'; }, '?');
    lines.insert(fmt::format("`jplt {} --config {}`", fact.source->command, file));
  }
  return fmt::format("{}", fmt::join(lines, ", "));
}

}  // namespace jplt
