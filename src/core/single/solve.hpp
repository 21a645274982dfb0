#pragma once

#include "incumbent.hpp"
#include "monitor.hpp"
#include "problem.hpp"

namespace coverpack::single {

// Solves a selection with one dimension, one window an item and no rule on the count.
// It leaves the incumbent open if the monitor stops it, or if its states outgrow memory or their number
// types.
void solve(const Problem& problem, Incumbent& incumbent, Monitor& monitor);

}  // namespace coverpack::single
