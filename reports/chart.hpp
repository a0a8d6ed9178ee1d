// Charts as SVG. Each has a background of its own, so that it reads on a dark page, and tells its series
// apart by shape or pattern as well as by colour.
#pragma once

#include <string>
#include <vector>

namespace jplt {

struct Series {
  std::string name;
  std::vector<std::pair<double, double>> points;
};

struct LinePanel {
  std::string title, x_label, y_label;
  std::vector<Series> series;
  bool log_y = false;
};

/// Panels side by side.
std::string line_chart(const std::string& title, const std::vector<LinePanel>& panels);

struct Bar {
  std::string label;
  double value;
  std::string value_text;
};

/// Horizontal bars, with a dashed line at `mark`.
std::string bar_chart(const std::string& title, const std::string& x_label, const std::string& y_label,
                      const std::vector<Bar>& bars, double mark, const std::string& mark_name);

}  // namespace jplt
