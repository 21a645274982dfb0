// Cuts counts and windows to what some optimum needs, which also makes them finite.
//
// A quantity or a count has two kinds of bound. No solution passes the first, which a capacity or a limit
// sets. At the second it meets every demand, limit and threshold that it helps with, whatever the others do,
// so where it costs something, more of it gains nothing. What neither bounds ends at `farthest`.
#pragma once

#include "bids/problem.hpp"

namespace coverpack {

// No count or quantity is larger. It is more than twice what a grid holds.
inline constexpr double farthest = 0x1p52;

enum class Ending {
    bounded,
    open,     // some count or quantity ends at `farthest` only because nothing else bounds it
    cramped,  // and that is too soon for the numbers of the problem, so it may have cut off all solutions
};

Ending cut_to_needs(BidProblem& problem);

// Whether a solution comes so near to `farthest` that a better one may lie beyond.
bool is_far_out(const Solution& solution);

}  // namespace coverpack
