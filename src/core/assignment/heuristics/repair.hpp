#pragma once

#include "assignment/core.hpp"

namespace coverpack::assignment {

// Moves items between cells until every dimension can meet its limits, cheapest moves at the core's prices
// first. The core is the whole problem. Returns false if it gets stuck; the items' limits hold either way.
bool repair(const CellCore& core, Switches& switches, WorkCounter& effort);

}  // namespace coverpack::assignment
