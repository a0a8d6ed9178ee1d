// Sets of points on the projective line over a small field, by orbit under PGL(2, q).
//
// GF(17) has 48,620 sets of nine points, but only some twenty orbits. So marks that every projective map
// carries along are computed for one set of each orbit. Any other set looks up its orbit, and a map that
// takes it there.
#pragma once

#include <array>
#include <atomic>
#include <functional>
#include <mutex>
#include <vector>

#include "models/algebra/counting.hpp"

namespace jplt {

/// There is one for each field, which all threads share. Its marks are those of CrossRatios.
class LineOrbits {
 public:
  static constexpr std::size_t largest_field = 19;
  /// A byte for each point and for no_point().
  using PointMap = std::array<std::uint8_t, largest_field + 2>;
  using PointMarks = std::array<std::uint64_t, largest_field + 2>;
  /// Gives a mark for each column of a 2-row matrix of distinct points, and then one for the whole.
  using Measure = std::function<std::vector<std::uint64_t>(const Matrix&)>;

  /// The marks of one set: of each of its points, and under no_point() that of the whole.
  struct Marks {
    const PointMap& map;
    const PointMarks& of_orbit;
    std::uint64_t operator[](std::size_t point) const { return of_orbit[map[point]]; }
  };

  /// Null if the field is too large.
  static LineOrbits* of(const Field& field);
  explicit LineOrbits(const Field& field);

  /// The point (x : y) has the number y / x, or q at infinity. (0 : 0) is no_point().
  [[nodiscard]] std::uint8_t point(std::uint8_t x, std::uint8_t y) const { return points_[x][y]; }
  [[nodiscard]] std::size_t no_point() const { return field_.order() + 1; }
  /// Comes before any look at a set of that size.
  template <class Measurer>
  void prepare(std::size_t size, const Measurer& measure) {
    if (!ready_[size].load(std::memory_order_acquire)) list_orbits(size, measure);
  }
  void prefetch(std::uint32_t set) const { __builtin_prefetch(&places_[set]); }
  /// `set` has a bit for each of its `size` points.
  [[nodiscard]] Marks marks(std::uint32_t set, std::size_t size) const {
    const Place place = places_[set];
    return {maps_[place.map], marks_[size][place.orbit - 1U]};
  }

 private:
  struct Place {
    std::uint16_t orbit = 0;  ///< counted from 1, among those of its size
    std::uint16_t map = 0;    ///< takes the set to the first of its orbit
  };
  void list_maps();
  void list_orbits(std::size_t size, const Measure& measure);

  const Field& field_;
  std::array<PointMap, largest_field> points_{};
  std::mutex mutex_;
  std::vector<PointMap> maps_;
  std::vector<Place> places_;
  std::array<std::vector<PointMarks>, largest_field + 2> marks_;
  std::array<std::atomic<bool>, largest_field + 2> ready_{};
};

}  // namespace jplt
