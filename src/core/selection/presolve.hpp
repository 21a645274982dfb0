#pragma once

#include "base/monitor.hpp"
#include "selection/table.hpp"

namespace coverpack::selection {

// The table is incomplete if the monitor stops the run meanwhile.
Table presolve(const Problem& problem, Monitor& monitor);

// Turns a solution of the table into one of the problem.
void postsolve(const Problem& problem, Solution& solution);

}  // namespace coverpack::selection
