#include "reports/pivot.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

namespace jplt {

std::vector<std::string> distinct_values(const Table& table, const std::string& name) {
  const std::size_t j = table.index_of(name);
  std::set<std::string_view> met;
  std::vector<std::string> values;
  for (const TextRow& row : table.rows) {
    if (met.insert(row[j]).second) values.push_back(row[j]);
  }
  if (table.columns[j].kind == Kind::number)
    std::ranges::sort(values, {},
                      [](const std::string& v) { return std::pair(v.size(), std::string_view(v)); });
  return values;
}

bool determines(const Table& table, const std::vector<std::string>& given,
                const std::vector<std::string>& others) {
  const TextRows keys = table.only(given).rows;
  const TextRows values = table.only(others).rows;
  std::map<TextRow, std::size_t> first;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (values[first.try_emplace(keys[i], i).first->second] != values[i]) return false;
  }
  return true;
}

Table pivoted(const Table& table, const std::vector<std::string>& labels, const std::string& across,
              const std::string& figure) {
  const Table keys = table.only(labels);
  const std::size_t from = table.index_of(figure);
  const std::size_t by = table.index_of(across);
  const std::string symbol = across.size() == 1 ? across : table.columns[by].symbol;
  Table wide{keys.columns};
  wide.labels = labels.size();
  std::map<std::string, std::size_t> column_of;
  for (const std::string& value : distinct_values(table, across)) {
    column_of[value] = wide.columns.size();
    const std::string is_value = '=' + value;
    const bool in_symbols = !symbol.empty() && table.columns[by].kind == Kind::number;
    wide.columns.push_back(
        {across + is_value, table.columns[from].kind, in_symbols ? symbol + is_value : ""});
  }
  std::map<TextRow, std::size_t> row_of;
  for (std::size_t i = 0; i < table.rows.size(); ++i) {
    const auto [place, fresh] = row_of.try_emplace(keys.rows[i], wide.rows.size());
    if (fresh) wide.rows.emplace_back(keys.rows[i]).resize(wide.columns.size());
    wide.rows[place->second][column_of.at(table.rows[i][by])] = table.rows[i][from];
  }
  return wide;
}

}  // namespace jplt
