#pragma once

#include "base/incumbent.hpp"
#include "base/monitor.hpp"
#include "bids/problem.hpp"

namespace coverpack::quotas {

// Whether a tender is better off here than in the search by supplier, which sees little of the gaps within a
// line: most bids have minimums, and the suppliers' own rules are capacities.
bool suits(const BidProblem& problem, Monitor& monitor);

// Looks for a solution and a bound of a presolved tender with limits on quantity or spend, and does nothing
// for other problems. The incumbent may be left open, for the general search to go on.
void solve(const BidProblem& problem, Incumbent& incumbent, Monitor& monitor);

}  // namespace coverpack::quotas
