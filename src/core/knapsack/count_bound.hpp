#pragma once

#include <vector>

#include "knapsack/candidates.hpp"

namespace coverpack::knapsack {

// The relaxation may select a fractional number of items, but a solution selects fewer or more.
// This bounds both cases with a price on each selected item, raises the candidates' penalties to match,
// and returns a penalty that every solution within the allowance pays.
double round_count(const Problem& problem, const GreedyRelaxation& relaxation,
                   std::vector<Candidate>& candidates, double allowance, WorkCounter& effort);

}  // namespace coverpack::knapsack
