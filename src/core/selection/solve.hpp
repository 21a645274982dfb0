#pragma once

#include "incumbent.hpp"
#include "monitor.hpp"
#include "problem.hpp"

namespace coverpack::selection {

// Solves any selection, going on from whatever the incumbent holds.
void solve(const Problem& problem, Incumbent& incumbent, Monitor& monitor);

}  // namespace coverpack::selection
