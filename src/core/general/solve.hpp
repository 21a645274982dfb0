#pragma once

#include "base/incumbent.hpp"
#include "base/monitor.hpp"
#include "bids/problem.hpp"

namespace coverpack::general {

// Solves a presolved selection under any mixture of rules, by branch and bound on an integer program.
// The incumbent may hold a solution already. Throws `Stopped` when the monitor has stopped the run.
void solve(const BidProblem& problem, Incumbent& incumbent, Monitor& monitor);

}  // namespace coverpack::general
