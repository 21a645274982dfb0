// The cardinality bound (Martello and Toth, 1997). The relaxation may select a fractional number of items,
// but a solution selects fewer or more. A bonus on each selected item, of the right sign, bounds either case
// whatever its size, and the lesser of the two bounds holds for all solutions.
#pragma once

#include "knapsack/candidates.hpp"

namespace coverpack::knapsack {

// Raises the candidates' penalties, and returns a penalty that every solution within the allowance pays.
double round_count(const Problem& problem, const GreedyRelaxation& relaxation,
                   std::vector<Candidate>& candidates, double allowance, WorkCounter& effort);

}  // namespace coverpack::knapsack
