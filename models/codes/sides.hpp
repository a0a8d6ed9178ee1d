// Which way each code of a run moves under a scaling g: as C g, like the demand, or as C / g, like its dual.
//
// A drawn code may move either way, since its law is the same under both. Its side is an unknown, and each
// sum or comparison is an equation between two sides. `scaling` is broken when the equations have no
// solution.
#pragma once

#include <boost/container/small_vector.hpp>
#include <cstdint>

namespace jplt {

struct Side {
  static constexpr std::uint32_t none = ~0U;

  std::uint32_t unknown = none;  ///< 0 is the demand's side; `none` is for codes that every scaling keeps
  bool flipped = false;

  static Side primal() { return {0, false}; }
  [[nodiscard]] Side opposite() const { return {unknown, !flipped}; }
};

class Sides {
 public:
  void clear() { links_.clear(); }
  Side fresh() {
    links_.push_back({static_cast<std::uint32_t>(links_.size() + 1), false});
    return links_.back();
  }
  /// Makes them equal. False if they are already opposite.
  bool join(Side a, Side b) {
    if (a.unknown == Side::none || b.unknown == Side::none) return true;
    a = solved(a);
    b = solved(b);
    if (a.unknown == b.unknown) return a.flipped == b.flipped;
    if (a.unknown < b.unknown) std::swap(a, b);
    links_[a.unknown - 1] = {b.unknown, a.flipped != b.flipped};
    return true;
  }
  /// The side in terms of the earliest unknown that it is tied to.
  [[nodiscard]] Side solved(Side side) const {
    while (side.unknown != 0 && links_[side.unknown - 1].unknown != side.unknown) {
      const Side link = links_[side.unknown - 1];
      side = {link.unknown, link.flipped != side.flipped};
    }
    return side;
  }

 private:
  boost::container::small_vector<Side, 8> links_;  // unknown i equals links_[i - 1]
};

}  // namespace jplt
