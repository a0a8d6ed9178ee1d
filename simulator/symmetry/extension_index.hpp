// The classes of extensions of all MDS codes of one shape, found together.
//
// An extension of h by c columns is a longer MDS code with c columns marked as new. So its classes are the
// pairs of a class of longer codes and an orbit of c-subsets under that code's automorphisms. The index files
// each pair under the class of what is left without those columns. Over GF(17), 21,064 classes of [10, 3]
// codes give the five million classes of extensions of the [5, 3] codes, at four bytes each. docs/classes.md
// has the proof.
#pragma once

#include "simulator/symmetry/punctures.hpp"

namespace jplt {

class ExtensionIndex {
 public:
  /// The classes of extensions of one MDS matrix: those of extension_classes(), in another order.
  class List {
   public:
    List(std::shared_ptr<const ExtensionIndex> index, const Matrix& h, const Budget& budget);

    [[nodiscard]] std::size_t size() const { return pairs_.size(); }
    /// The permutations that keep extension i and its old columns as a set. The size of its class is in
    /// inverse proportion.
    [[nodiscard]] std::uint64_t symmetries(std::size_t i) const;
    /// The new columns of a member.
    [[nodiscard]] Matrix columns(std::size_t i) const;

   private:
    std::shared_ptr<const ExtensionIndex> index_;
    std::span<const std::uint32_t> pairs_;
    /// The frame of h is the columns that are the first rows + 1 in its class's member. These are all of it
    /// but the last, scaled so that the last is their sum.
    Matrix basis_;
  };

  static bool serves(std::size_t rows, std::size_t columns, std::size_t count) {
    return rows >= 2 && rows < columns && count >= 1 && columns + count <= MdsCatalogue::longest;
  }
  /// For `count` more columns after matrices of that shape.
  ExtensionIndex(const Field& field, std::size_t rows, std::size_t columns, std::size_t count,
                 const Budget& budget, const Sharing& sharing = {});

 private:
  /// For each column of a longer member, where it is in the member that some punctures have led to.
  using Targets = std::array<std::uint8_t, MdsCatalogue::longest>;
  using Stabilisers = std::vector<std::pair<std::uint32_t, std::uint64_t>>;

  /// Writes the class that is left by each way to take out further columns, from `first` on.
  void puncture(std::size_t step, std::uint32_t code, const Targets& targets, std::size_t first,
                std::uint32_t*& left) const;
  /// Strikes out all subsets but the first of each orbit.
  Stabilisers keep_one_of_each_orbit(std::size_t code, std::uint32_t* left, const Budget& budget) const;

  std::size_t length_;
  std::shared_ptr<const MdsCatalogue> shorter_, longer_;
  std::vector<std::shared_ptr<const Punctures>> steps_;  // from the longest down
  std::vector<ColumnSet> subsets_;
  absl::flat_hash_map<ColumnSet, std::uint32_t> subset_numbers_;
  /// A pair has the number code * subsets_.size() + subset. Those of shorter class c begin at starts_[c].
  std::vector<std::uint32_t> pairs_, starts_;
  absl::flat_hash_map<std::uint32_t, std::uint64_t>
      stabilisers_;  // of the pairs that have more than the identity
};

}  // namespace jplt
