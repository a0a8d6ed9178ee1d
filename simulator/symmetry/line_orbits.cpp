#include "simulator/symmetry/line_orbits.hpp"

#include <bit>
#include <optional>

namespace jplt {
namespace {

/// A column with the number of that point.
std::array<Element, 2> coordinates(std::size_t point, const Field& field) {
  if (point == field.order()) return {0, 1};
  return {1, point};
}

}  // namespace

LineOrbits* LineOrbits::of(const Field& field) {
  if (field.order() > largest_field) return nullptr;
  static std::array<std::once_flag, largest_field + 1> made;
  static std::array<std::optional<LineOrbits>, largest_field + 1> all;
  auto& lines = all.at(field.order());
  std::call_once(made.at(field.order()), [&] { lines.emplace(field); });
  return lines ? &*lines : nullptr;
}

LineOrbits::LineOrbits(const Field& field) : field_(field) {
  for (Element x = 0; x < field.order(); ++x) {
    for (Element y = 0; y < field.order(); ++y)
      points_[x][y] = static_cast<std::uint8_t>(x != 0   ? field.div(y, x)
                                                : y != 0 ? field.order()
                                                         : no_point());
  }
}

// A map sends (1 : 0) and (0 : 1) to two distinct points, of which the second may be scaled.
void LineOrbits::list_maps() {
  const Field& f = field_;
  for (std::size_t first = 0; first < no_point(); ++first) {
    for (std::size_t second = 0; second < no_point(); ++second) {
      for (Element factor = 1; factor < f.order() && first != second; ++factor) {
        const auto u = coordinates(first, f);
        const auto v = coordinates(second, f);
        PointMap& map = maps_.emplace_back();
        for (std::size_t p = 0; p < no_point(); ++p) {
          const auto [x, y] = coordinates(p, f);
          const Element z = f.unchecked_mul(y, factor);
          map[p] = points_[f.unchecked_add(f.unchecked_mul(x, u[0]), f.unchecked_mul(z, v[0]))]
                          [f.unchecked_add(f.unchecked_mul(x, u[1]), f.unchecked_mul(z, v[1]))];
        }
        map[no_point()] = static_cast<std::uint8_t>(no_point());
      }
    }
  }
  places_.resize(std::size_t{1} << no_point());
}

void LineOrbits::list_orbits(std::size_t size, const Measure& measure) {
  const std::scoped_lock lock(mutex_);
  if (ready_[size]) return;
  if (places_.empty()) list_maps();
  for (std::size_t set = 0; set < places_.size(); ++set) {
    if (static_cast<std::size_t>(std::popcount(set)) != size || places_[set].orbit != 0) continue;
    const Positions members = positions_of(set);
    Matrix line(field_, 2, size);
    for (std::size_t j = 0; j < size; ++j) {
      for (std::size_t i = 0; i < 2; ++i) line.set(i, j, coordinates(members[j], field_)[i]);
    }
    const std::vector<std::uint64_t> measured = measure(line);
    PointMarks& marks = marks_[size].emplace_back();
    for (std::size_t j = 0; j < size; ++j) marks[members[j]] = measured[j];
    marks[no_point()] = measured[size];
    for (std::size_t m = 0; m < maps_.size(); ++m) {
      std::size_t source = 0;
      for (std::size_t p = 0; p < no_point(); ++p) source |= (set >> maps_[m][p] & 1) << p;
      places_[source] = {static_cast<std::uint16_t>(marks_[size].size()), static_cast<std::uint16_t>(m)};
    }
  }
  ready_[size].store(true, std::memory_order_release);
}

}  // namespace jplt
