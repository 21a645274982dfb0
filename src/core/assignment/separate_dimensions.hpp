// If no item's limits tie its cells together, each dimension is a knapsack of its own, and their optima add
// up.
#pragma once

#include "assignment/model.hpp"

namespace coverpack::assignment {

void solve_separately(const Model& model, Incumbent& incumbent, Monitor& monitor);

}  // namespace coverpack::assignment
