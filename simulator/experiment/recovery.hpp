// Whether the answers of all servers and the known messages give the user every part of Z, for every value of
// the pads.
//
// A combination of rows in which all pads cancel is the same for all their values, and if those combinations
// span the demand, one decoder serves. What they give is then known, so pads that only multiply it cancel
// too: in [[1,h],[0,1]] the second row clears h from the first. When that comes to a stop, each value of one
// pad is tried in turn, which is how [[1+h,0],[0,1]] is found to fail at h = -1. The invariant: a vector is
// taken as known only if it lies in the row space for every value of the pads that are left.
#pragma once

#include "simulator/experiment/experiment.hpp"
#include "simulator/views/sparse_space.hpp"

namespace jplt {

/// It remembers the pads of the last run, so each thread has its own.
class Recovery final : public RunCheck {
 public:
  explicit Recovery(const Budget& budget) : budget_(budget) {}

  /// An abort fails.
  std::optional<Elements> failure(const Transcript& run, const Demand& demand) override;

 private:
  /// Zeroes the known columns, and drops the pads in them.
  [[nodiscard]] ServerQuery without_known(ServerQuery rows) const;
  [[nodiscard]] std::optional<Elements> failure_of_decoder(const Matrix& T, const ServerQuery& rows,
                                                           std::size_t pads) const;
  [[nodiscard]] bool peels(const ServerQuery& rows) const;
  /// `values` has those of the pads that are gone from the rows.
  bool find_failure(const ServerQuery& rows, Elements& values) const;

  const Budget& budget_;
  Matrix wanted_, wanted_of_;
  std::vector<bool> is_known_;
  std::vector<PadTerm> last_pads_;
  Matrix last_free_rows_;
};

}  // namespace jplt
