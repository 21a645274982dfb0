#pragma once

#include "base/incumbent.hpp"
#include "base/monitor.hpp"
#include "bids/problem.hpp"

namespace coverpack {

// Searches until the incumbent is closed or the monitor has stopped the run. The incumbent may come with the
// cost of a solution that the caller keeps. Its own is then empty, in every view, until a better one is
// found.
void solve(const Problem& problem, Incumbent& incumbent, Monitor& monitor);
void solve(const BidProblem& problem, Incumbent& incumbent, Monitor& monitor);

}  // namespace coverpack
