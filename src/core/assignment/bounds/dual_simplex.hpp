#pragma once

#include <vector>

#include "assignment/model.hpp"

namespace coverpack::assignment {

// An estimate of the linear relaxation's optimum. It only steers: any prices give a valid bound.
struct LinearEstimate {
    std::vector<double> prices;  // one a dimension
    Switches rounded;            // within the items' limits; all but m items are as in the relaxation
    std::vector<double> beyond;  // if the relaxation seems infeasible, prices whose bound passes the ceiling
};

// Solves the relaxation of every `stride`-th item, with demands and capacities in proportion, by a dual
// simplex method that has one row a dimension. It starts from the given prices. If those are close, it is
// faster with a small `active_share`: the part of the items that it looks at first.
LinearEstimate solve_linear(const Model& model, size_t stride, const std::vector<double>& prices,
                            double active_share, WorkCounter& effort);

}  // namespace coverpack::assignment
