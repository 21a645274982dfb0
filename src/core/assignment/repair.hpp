#pragma once

#include "core.hpp"

namespace coverpack::assignment {

// Moves items between cells until every dimension can meet its limits, cheapest moves at the core's prices
// first. The core is the whole problem. Returns false if it gets stuck; the items' limits hold either way.
bool repair(const Core& core, Switches& switches, Effort& effort);

}  // namespace coverpack::assignment
