#include "reports/chart.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "reports/svg.hpp"
#include "reports/text.hpp"

namespace jplt {
namespace {

/// From Okabe and Ito's palette for colour-blind readers.
constexpr std::array colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#222222"};
constexpr std::array dashes{"none", "7 3", "2 3", "9 3 2 3", "4 4", "12 4"};
constexpr std::array markers{"m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0",
                             "m-3-3h6v6h-6z",
                             "m0-4.5l4.5 8h-9z",
                             "m0-4.5l4.5 4.5-4.5 4.5-4.5-4.5z",
                             "m0 4.5l4.5-8h-9z",
                             "m-4-1.5h8v3h-8z"};

void draw_marker(Svg& svg, double x, double y, std::size_t style) {
  svg.shape(x, y, markers.at(style), colours.at(style));
}

/// Maps values to a stretch of the page, between round ends.
struct Axis {
  Axis(double least, double most, bool logarithmic, double from, double to)
      : log(logarithmic), start(from), end(to) {
    if (least > most) least = most = 1;
    if (log) {
      low = std::floor(std::log10(least));
      high = std::max(low + 1, std::ceil(std::log10(most)));
      return;
    }
    const double span = most > least ? most - least : 1;
    const double power = std::pow(10, std::floor(std::log10(span / 6)));
    for (const double factor : {10, 5, 2, 1}) {
      if (span / (factor * power) <= 7) step = factor * power;
    }
    low = std::floor(least / step + 1e-9) * step;
    high = std::max(low + step, std::ceil(most / step - 1e-9) * step);
  }
  double operator()(double value) const {
    return start + ((log ? std::log10(value) : value) - low) / (high - low) * (end - start);
  }
  [[nodiscard]] std::vector<double> ticks() const {
    std::vector<double> values;
    for (int i = 0; low + i * step <= high + step / 2; ++i)
      values.push_back(log ? std::pow(10, low + i * step) : low + i * step);
    return values;
  }

  bool log;
  double start, end, low = 0, high = 1, step = 1;
};

void draw_x_axis(Svg& svg, const Axis& x, double top, double bottom, const std::string& name) {
  for (const double tick : x.ticks()) {
    svg.line(x(tick), top, x(tick), bottom, "#e4e4e4");
    svg.label(x(tick), bottom + 16, fmt::format("{:g}", tick));
  }
  svg.path(fmt::format("M{:.1f} {:.1f}V{:.1f}H{:.1f}", x.start, top, bottom, x.end), "#222222");
  svg.label((x.start + x.end) / 2, bottom + 36, name);
}

void draw_panel(Svg& svg, const LinePanel& panel, double left, double width) {
  std::array<double, 4> bounds{HUGE_VAL, -HUGE_VAL, panel.log_y ? HUGE_VAL : 0, -HUGE_VAL};
  for (const Series& series : panel.series) {
    for (const auto& [x, y] : series.points)
      bounds = {std::min(bounds[0], x), std::max(bounds[1], x), std::min(bounds[2], y),
                std::max(bounds[3], y)};
  }
  const Axis x(bounds[0], bounds[1], false, left + 70, left + width - 24);
  const Axis y(bounds[2], bounds[3], panel.log_y, 320, 60);
  svg.label((x.start + x.end) / 2, 50, panel.title);
  for (const double tick : y.ticks()) {
    svg.line(x.start, y(tick), x.end, y(tick), "#e4e4e4");
    svg.label(x.start - 6, y(tick) + 4, fmt::format("{:g}", tick), "end");
  }
  draw_x_axis(svg, x, y.end, y.start, panel.x_label);
  svg.upright(left + 18, 190, panel.y_label);
  for (std::size_t s = 0; s < panel.series.size(); ++s) {
    const Series& series = panel.series[s];
    const std::size_t style = s % colours.size();
    const std::size_t every = 1 + series.points.size() / 16;
    std::string steps;
    for (std::size_t i = 0; i < series.points.size(); ++i) {
      const auto [u, v] = series.points[i];
      steps += fmt::format("{}{:.1f} {:.1f}", i == 0 ? 'M' : 'L', x(u), y(v));
      if ((series.points.size() - 1 - i) % every == 0) draw_marker(svg, x(u), y(v), style);
    }
    if (!steps.empty()) svg.path(steps, colours.at(style), 2, dashes.at(style));
    const double row = 378 + 18 * real(s);
    svg.line(x.start, row, x.start + 40, row, colours.at(style), 2, dashes.at(style));
    draw_marker(svg, x.start + 20, row, style);
    svg.label(x.start + 48, row + 4, series.name, "start");
  }
}

}  // namespace

std::string line_chart(const std::string& title, const std::vector<LinePanel>& panels) {
  const double width = panels.size() == 1 ? 680 : 440;
  std::size_t legend = 0;
  for (const LinePanel& panel : panels) legend = std::max(legend, panel.series.size());
  Svg svg(width * real(panels.size()), 378 + 18 * real(legend), title);
  for (std::size_t i = 0; i < panels.size(); ++i) draw_panel(svg, panels[i], width * real(i), width);
  return svg.str();
}

std::string bar_chart(const std::string& title, const std::string& x_label, const std::string& y_label,
                      const std::vector<Bar>& bars, double mark, const std::string& mark_name) {
  double most = mark;
  std::size_t longest = 0;
  for (const Bar& bar : bars) {
    most = std::max(most, bar.value);
    longest = std::max(longest, width_of(bar.label));
  }
  const double bottom = 48 + 26 * real(bars.size());
  Svg svg(720, bottom + 72, title);
  const Axis x(0, most, false, 50 + 7 * real(longest), 640);
  draw_x_axis(svg, x, 44, bottom, x_label);
  svg.upright(20, (44 + bottom) / 2, y_label);
  for (std::size_t i = 0; i < bars.size(); ++i) {
    const double y = 48 + 26 * real(i);
    svg.box(x.start, y, x(bars[i].value) - x.start, 20, colours.at(bars[i].value > mark ? 1 : 0));
    svg.label(x.start - 8, y + 14, bars[i].label, "end");
    svg.label(x(std::max(bars[i].value, mark)) + 6, y + 14, bars[i].value_text, "start");
  }
  svg.line(x(mark), 44, x(mark), bottom, "#222222", 2, dashes[1]);
  svg.line(x.start, bottom + 56, x.start + 40, bottom + 56, "#222222", 2, dashes[1]);
  svg.label(x.start + 48, bottom + 60, mark_name, "start");
  for (std::size_t side = 0; side < 2; ++side) {
    svg.box(400 + 130 * real(side), bottom + 49, 14, 14, colours.at(side));
    svg.label(420 + 130 * real(side), bottom + 60, side == 0 ? "at or below it" : "above it", "start");
  }
  return svg.str();
}

}  // namespace jplt
