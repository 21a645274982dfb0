#pragma once

#include "base/incumbent.hpp"
#include "base/monitor.hpp"
#include "bids/problem.hpp"

namespace coverpack::general {

// Solves a presolved selection under any mixture of rules, by branch and bound on an integer program.
// The incumbent may hold a solution already. Throws `Stopped` when the monitor has stopped the run.
void solve(const BidProblem& problem, Incumbent& incumbent, Monitor& monitor);

// The same, but it gives up after about so much work, and then leaves the incumbent open.
void solve_briefly(const BidProblem& problem, Incumbent& incumbent, Monitor& monitor, uint64_t most_work);

}  // namespace coverpack::general
