#pragma once

#include "base/incumbent.hpp"
#include "base/monitor.hpp"
#include "bids/problem.hpp"

namespace coverpack {

// Searches until the incumbent is closed or the monitor has stopped the run.
void solve(const Problem& problem, Incumbent& incumbent, Monitor& monitor);
void solve(const BidProblem& problem, Incumbent& incumbent, Monitor& monitor);

}  // namespace coverpack
