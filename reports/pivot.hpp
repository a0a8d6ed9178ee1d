// Spreads one column of a table over the values of another.
#pragma once

#include "reports/table.hpp"

namespace jplt {

/// The distinct values of a column: numbers ascending, and words in the order in which they appear.
std::vector<std::string> distinct_values(const Table& table, const std::string& name);

/// Whether rows that agree in the columns `given` always agree in the columns `others`.
bool determines(const Table& table, const std::vector<std::string>& given,
                const std::vector<std::string>& others);

/// A row for each distinct value of `labels`, and a column such as `q=5` for each value of `across`, filled
/// with `figure`. The labels and `across` must determine the figure.
Table pivoted(const Table& table, const std::vector<std::string>& labels, const std::string& across,
              const std::string& figure);

}  // namespace jplt
