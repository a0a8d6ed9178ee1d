#include "verifier/paper/open_settings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "reports/chart.hpp"

namespace jplt {
namespace {

void add_rate(std::map<std::string, LinePanel>& panels, const std::string& title, const std::string& axis,
              const std::string& name, double x, const std::string& rate) {
  const auto value = Fraction::parse(rate);
  if (!value) return;
  LinePanel& panel = panels.try_emplace(title, LinePanel{title, axis, "rate", {}}).first->second;
  auto series = std::ranges::find(panel.series, name, &Series::name);
  if (series == panel.series.end()) series = panel.series.insert(series, {name, {}});
  const std::pair point(x, value->to_double());
  if (std::ranges::count(series->points, point) == 0)
    series->points.insert(std::ranges::upper_bound(series->points, point), point);
}

/// A panel against M for one server, and else one against N for each T. Only cells that hold have a point.
void add_rates(std::map<std::string, LinePanel>& panels, const GridResult& result) {
  for (std::size_t row = 0; row < result.table.rows.size(); ++row) {
    const Fact fact{&result, row, {}};
    const bool is_alone = fact["servers"] == "1";
    const std::string sizes =
        fmt::format("K = {}, D = {}, L = {}, q = {}", fact["K"], fact["D"], fact["L"], fact["q"]);
    const std::string title = is_alone
                                  ? "One server; " + sizes
                                  : fmt::format("T = {}{}; {}", fact["colluding"],
                                                fact["known"] == "0" ? "" : ", M = " + fact["known"], sizes);
    const std::string axis = is_alone ? "known messages, M" : "servers, N";
    const double x = fact.figure(is_alone ? "known" : "servers").to_double();
    add_rate(panels, title, axis, "capacity", x, fact["capacity"]);
    if (fact.is_private() && fact["recoverability"] == "holds")
      add_rate(panels, title, axis, fact["protocol"], x, fact["rate"]);
  }
}

}  // namespace

bool is_open_setting(const GridResult& result) { return result.table.has("servers"); }

std::string open_settings_section(const std::vector<GridResult>& results, Pages& pages) {
  std::map<std::string, LinePanel> by_title;
  std::vector<std::string> links;
  for (const GridResult& result : results) {
    if (!is_open_setting(result)) continue;
    add_rates(by_title, result);
    links.push_back(table_link(result));
  }
  if (by_title.empty()) return "";
  std::vector<LinePanel> panels;
  panels.reserve(by_title.size());
  for (auto& [title, panel] : by_title) panels.push_back(std::move(panel));
  pages["settings.svg"] =
      line_chart("Rates of the schemes that hold, with known messages or several servers", panels);
  return fmt::format(
      "\n## Known messages and several servers\n\nThe paper leaves these two settings open. The schemes here "
      "are "
      "jplt's own statements of published ones, so a figure says nothing of their sources, or of the paper. "
      "A "
      "point is a cell that is private and recoverable ({}). T servers collude.\n\n"
      "![The rate against M and N](settings.svg)\n",
      fmt::join(links, ", "));
}

}  // namespace jplt
