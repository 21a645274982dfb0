#pragma once

#include "base/incumbent.hpp"
#include "base/monitor.hpp"
#include "base/problem.hpp"

namespace coverpack::selection {

// Solves any selection, going on from whatever the incumbent holds.
void solve(const Problem& problem, Incumbent& incumbent, Monitor& monitor);

}  // namespace coverpack::selection
