// The exact search for an assignment. Prices on the dimensions give a core, and special cases go to the
// knapsack engine. Then probes, which raise the bound, take turns with heuristics. docs/assignment.md has the
// overview.
#pragma once

#include "base/incumbent.hpp"
#include "base/monitor.hpp"

namespace coverpack::assignment {

// Searches until the incumbent is closed or the monitor has stopped the run.
void solve(const Problem& problem, Incumbent& incumbent, Monitor& monitor);

}  // namespace coverpack::assignment
