// The search by supplier, for tenders whose rules lie within one supplier: capacities, minimum orders and
// rebates. It prices the lines, lets each supplier solve a knapsack for each of its tiers, and branches.
#pragma once

#include "base/incumbent.hpp"
#include "base/monitor.hpp"
#include "bids/problem.hpp"

namespace coverpack::supplier {

// Whether some rule lies within a supplier, and every other one limits the selected items or a line to one
// supplier. It takes one pass over the problem.
bool applies(const BidProblem& problem);

// Searches a presolved problem until the incumbent is closed, or throws `Stopped`. It returns false, for
// another search to go on, if sums could be too large to be exact in a double, or a small problem yields no
// solution.
bool solve(const BidProblem& problem, Incumbent& incumbent, Monitor& monitor);

}  // namespace coverpack::supplier
