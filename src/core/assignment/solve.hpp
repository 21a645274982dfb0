#pragma once

#include "base/incumbent.hpp"
#include "base/monitor.hpp"
#include "base/problem.hpp"

namespace coverpack::assignment {

// Solves an assignment exactly: searches until the incumbent is closed or the monitor has stopped the run.
void solve(const Problem& problem, Incumbent& incumbent, Monitor& monitor);

}  // namespace coverpack::assignment
