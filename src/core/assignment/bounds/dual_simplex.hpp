// A dual simplex method with long steps for the linear relaxation. Each item sits at its key corner, the
// cheapest at the current prices. One pivot moves the prices along a line for as long as the bound rises, and
// changes the keys of the items on the way. It only steers: any prices give a valid bound.
// lp/basis_inverse.hpp says how it differs from the other simplex methods.
#pragma once

#include "assignment/model.hpp"

namespace coverpack::assignment {

struct LinearEstimate {
    std::vector<double> prices;  // one a dimension
    Switches rounded;            // within the items' limits; all but m items are as in the relaxation
    std::vector<double> beyond;  // if the relaxation seems infeasible, prices whose bound passes the ceiling
};

// Solves the relaxation of every `stride`-th item, with demands and capacities in proportion, from the given
// prices. If those are close, it is faster with a small `active_share`: the part of the items that it looks
// at first.
LinearEstimate solve_linear(const Model& model, size_t stride, const std::vector<double>& prices,
                            double active_share, WorkCounter& effort);

}  // namespace coverpack::assignment
