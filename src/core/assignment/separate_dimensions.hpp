#pragma once

#include "assignment/model.hpp"

namespace coverpack::assignment {

// If no item's limits tie its cells together, solves each dimension on its own. Otherwise it does nothing.
void solve_separately(const Model& model, Incumbent& incumbent, Monitor& monitor);

}  // namespace coverpack::assignment
