// Lists matrices orbit by orbit, with the size of each orbit. They are grown a column at a time, and only
// one of each orbit is grown further.
#pragma once

#include "models/model.hpp"

namespace jplt {

struct MatrixClass {
  Matrix member;
  Count size;  ///< how many matrices it stands for
};

/// The orbits of the model's V under the basis, scaling and relabelling symmetries in the group.
std::vector<MatrixClass> demand_classes(const Model& model, const Shape& shape, const Symmetries& group,
                                        const Budget& budget);

/// The ways to add `count` columns to the MDS matrix h, up to scalings and relabellings that keep old
/// columns apart from new ones. Each member holds the new columns only.
std::vector<MatrixClass> extension_classes(const Matrix& h, std::size_t count, const Budget& budget);

}  // namespace jplt
