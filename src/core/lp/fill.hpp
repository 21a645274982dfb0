// The best quantities for given switches. Each dimension is then a continuous knapsack, which the greedy rule
// solves (Dantzig, 1957): start every cell at its lower end, use the room that pays up to the capacity, and
// then the cheapest room up to the demand. Halving at the median makes that O(n m) on average.
#pragma once

#include "base/problem.hpp"

namespace coverpack::lp {

// The cells have one window each. If the switches allow no solution, the quantities fail the final check.
std::vector<double> fill(const Problem& problem, const uint8_t* selected);

}  // namespace coverpack::lp
