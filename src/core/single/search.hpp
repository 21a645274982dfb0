#pragma once

#include "core.hpp"

namespace coverpack::single {

// Offers the best solution in which no switch outside the core flips, if it meets the cutoff.
void search(const Core& core, const Relaxation& relaxation, bool whole_money, Record& record, Budget& budget);

}  // namespace coverpack::single
