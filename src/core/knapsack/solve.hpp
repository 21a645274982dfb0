#pragma once

#include "base/incumbent.hpp"
#include "base/monitor.hpp"
#include "base/problem.hpp"

namespace coverpack::knapsack {

// Solves a selection with one dimension, one window an item and no rule on the count.
// It leaves the incumbent open if the monitor stops it, or if its states outgrow memory or their number
// types.
void solve(const Problem& problem, Incumbent& incumbent, Monitor& monitor);

}  // namespace coverpack::knapsack
