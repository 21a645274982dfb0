// The exact search for a selection with one dimension, one window an item and no rule on the count.
// docs/one-dimension.md has the overview.
#pragma once

#include "base/incumbent.hpp"
#include "base/monitor.hpp"

namespace coverpack::knapsack {

// It leaves the incumbent open if the monitor stops it, or if its states outgrow memory or their types.
void solve(const Problem& problem, Incumbent& incumbent, Monitor& monitor);

}  // namespace coverpack::knapsack
