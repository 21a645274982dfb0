// The root of the search. It prices the dimensions by the linear relaxation, whose bound is the core's at
// those prices, and rounds its solution. With many items, ever larger samples lead up to the prices.
#pragma once

#include <optional>

#include "assignment/core.hpp"

namespace coverpack::assignment {

struct Root {
    CellCore core;     // at the prices of the linear relaxation
    Switches rounded;  // from that relaxation: it keeps the items' limits, and nearly meets the dimensions'
};

// Raises the bound and offers a solution. Returns nothing only if it has closed the incumbent.
std::optional<Root> solve_root(const Model& model, Incumbent& incumbent, WorkCounter& effort);

}  // namespace coverpack::assignment
