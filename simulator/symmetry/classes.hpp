// Lists matrices orbit by orbit, with the size of each orbit: the V of a model, MDS codes, and the extensions
// of one MDS matrix.
#pragma once

#include <memory>

#include "models/model.hpp"
#include "simulator/symmetry/growth.hpp"

namespace jplt {

/// The orbits of the model's V under the basis, scaling and relabelling symmetries in the group.
std::vector<MatrixClass> demand_classes(const Model& model, const Shape& shape, const Symmetries& group,
                                        const Budget& budget, const Sharing& sharing = {});
/// Throws LimitReached if those are known to be too many.
void expect_classes(const Model& model, const Shape& s, const Symmetries& group, const Budget& budget);

/// The orbits of the [n, k] codes of a model that has only MDS codes, under a group with basis and scaling.
/// Their sizes count codes. 1 <= k <= n. The process remembers recent lists.
std::shared_ptr<const std::vector<MatrixClass>> mds_classes(const Model& model, const Field& field,
                                                            std::size_t n, std::size_t k,
                                                            const Symmetries& group, const Budget& budget,
                                                            const Sharing& sharing = {});

/// The ways to add `count` columns to the MDS matrix h, up to scalings and relabellings that keep old
/// columns apart from new ones. Each member holds the new columns only.
std::vector<MatrixClass> extension_classes(const Matrix& h, std::size_t count, const Budget& budget);

}  // namespace jplt
