// Uniform draws of sets and codes, made of the draws of Coins. Each gives nothing if there is nothing to draw
// from.
//
// The law and the tape of a draw do not depend on its DrawSymmetries. Those only let the enumerator leave out
// outcomes which a symmetry of all that the run holds maps to one that it keeps.
#pragma once

#include "models/codes/message_set.hpp"
#include "models/coins.hpp"

namespace jplt {

/// What the symmetries of a run so far can still do to the new messages of a draw.
struct DrawSymmetries {
  bool reduces = false;  ///< else it has none of the next three
  MessageSet scalable;   ///< each of these can be scaled by itself
  bool movable = false;  ///< they can be put in any order
  bool alone = false;    ///< every symmetry of the code that is extended keeps all that the run holds
  bool any = false;      ///< one outcome represents all
};

namespace draws {

/// n is at most the size of `from`.
MessageSet subset(Coins& coins, const MessageSet& from, std::size_t width, std::size_t n,
                  const DrawSymmetries& symmetries);
std::optional<Matrix> subcode(Coins& coins, const Matrix& code, std::size_t k,
                              const DrawSymmetries& symmetries);
std::optional<Matrix> mds_code(Coins& coins, const Field& field, const MessageSet& on, std::size_t width,
                               std::size_t k, const DrawSymmetries& symmetries);
std::optional<Matrix> grs_code(Coins& coins, const Field& field, const MessageSet& on, std::size_t width,
                               std::size_t k, const DrawSymmetries& symmetries);
/// `more` has none of `on`. It is written over `longer`; false if there is none.
bool extension(Coins& coins, const Matrix& code, const MessageSet& on, const MessageSet& more,
               const DrawSymmetries& symmetries, Matrix& longer);

/// Estimates of cost: the classes, under scaling and relabelling, that a list of the [n, k] codes goes
/// through.
double grs_classes(std::uint64_t q, std::size_t n, std::size_t k);
double mds_classes(std::uint64_t q, std::size_t n, std::size_t k);

}  // namespace draws
}  // namespace jplt
