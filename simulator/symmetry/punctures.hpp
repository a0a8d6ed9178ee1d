// The classes of MDS codes of one dimension, linked from each length to the next shorter: which class is left
// when a column is taken out, and where the other columns go. A chain of links then finds the class of any
// punctured code with no canonical form.
#pragma once

#include <absl/container/flat_hash_map.h>

#include "simulator/symmetry/canonical.hpp"
#include "simulator/symmetry/classes.hpp"

namespace jplt {

/// The classes of [n, k] MDS codes under scaling and relabelling, found by their keys.
class MdsCatalogue {
 public:
  static constexpr Symmetries group{true, true, true};
  /// The order of a group of so many columns fits in a word.
  static constexpr std::size_t longest = 20;

  /// 1 <= k < n <= longest. The process remembers recent ones.
  static std::shared_ptr<const MdsCatalogue> of(const Field& field, std::size_t n, std::size_t k,
                                                const Budget& budget, const Sharing& sharing);

  [[nodiscard]] std::size_t size() const { return classes_->size(); }
  [[nodiscard]] const Matrix& member(std::size_t code) const { return (*classes_)[code].member; }
  /// The number of permutations that keep it, up to scaling.
  [[nodiscard]] std::uint64_t symmetries(std::size_t code) const { return symmetries_[code]; }
  /// The class of an MDS code with this orbit. Column j of that code becomes the member's column targets[j].
  std::uint32_t locate(const Orbit& orbit, std::uint8_t* targets) const;

 private:
  MdsCatalogue(const Field& field, std::size_t n, std::size_t k, const Budget& budget,
               const Sharing& sharing);

  std::shared_ptr<const std::vector<MatrixClass>> classes_;
  absl::flat_hash_map<Key, std::uint32_t> numbers_;
  std::vector<std::uint8_t> orders_;  // Orbit::order of each member
  std::vector<std::uint64_t> symmetries_;
};

/// The links from the [n, k] classes to the [n - 1, k] classes.
class Punctures {
 public:
  struct Link {
    std::uint32_t code;           ///< the shorter class
    const std::uint8_t* targets;  ///< each column's place in the shorter member; any, if it was taken out
  };

  /// k + 1 < n. The process remembers recent ones.
  static std::shared_ptr<const Punctures> of(const Field& field, std::size_t n, std::size_t k,
                                             const Budget& budget, const Sharing& sharing);

  [[nodiscard]] Link without(std::size_t code, std::size_t column) const {
    const std::uint8_t* record = &records_[(code * length_ + column) * (sizeof(Link::code) + length_)];
    Link link{0, record + sizeof(Link::code)};
    std::memcpy(&link.code, record, sizeof(Link::code));
    return link;
  }
  void prefetch(std::size_t code, std::size_t column) const {
    __builtin_prefetch(records_.data() + (code * length_ + column) * (sizeof(Link::code) + length_));
  }

 private:
  Punctures(const Field& field, std::size_t n, std::size_t k, const Budget& budget, const Sharing& sharing);

  std::size_t length_;
  std::vector<std::uint8_t> records_;
};

}  // namespace jplt
