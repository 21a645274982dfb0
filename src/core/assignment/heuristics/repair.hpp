// A greedy repair of the rounded relaxation. It moves items between cells until every dimension can meet its
// limits, first those that remove the most violation for their cost at the core's prices.
#pragma once

#include "assignment/core.hpp"

namespace coverpack::assignment {

// The core is the whole problem. Returns false if it gets stuck; the items' limits hold either way.
bool repair(const CellCore& core, Switches& switches, WorkCounter& effort);

}  // namespace coverpack::assignment
