#pragma once

#include <optional>

#include "assignment/core.hpp"

namespace coverpack::assignment {

struct Root {
    CellCore core;     // at the prices of the linear relaxation
    Switches rounded;  // from that relaxation: it keeps the items' limits, and nearly meets the dimensions'
};

// Solves the linear relaxation, raises the bound to it and offers its rounding.
// Returns nothing only if it has closed the incumbent.
std::optional<Root> solve_root(const Model& model, Incumbent& incumbent, WorkCounter& effort);

}  // namespace coverpack::assignment
