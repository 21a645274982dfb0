#pragma once

#include "base/monitor.hpp"
#include "bids/problem.hpp"

namespace coverpack::quotas {

// Tries to make a solution meet the quotas, cheaply, by a short general search of the lines marked as open.
// Lines that no quota ties together are searched apart. The result has yet to be checked. Throws `Stopped`.
void repair(const BidProblem& problem, const std::vector<uint8_t>& is_open, Solution& solution,
            Monitor& monitor);

}  // namespace coverpack::quotas
