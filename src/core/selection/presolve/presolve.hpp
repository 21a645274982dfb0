// Presolve lays a selection out by dimension, and drops only what some optimum does without: quantities past
// the demand that cost something, windows above the capacity, and items with a cell that has no window left.
// It switches on the items that cost nothing and can idle, and rounds a total to what rigid items can reach.
#pragma once

#include "base/monitor.hpp"
#include "selection/presolve/table.hpp"

namespace coverpack::selection {

// The table is incomplete if the monitor stops the run meanwhile.
Table presolve(const Problem& problem, Monitor& monitor);

// Turns a solution of the table into one of the problem.
void postsolve(const Problem& problem, Solution& solution);

}  // namespace coverpack::selection
