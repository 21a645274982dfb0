// Solves a core by dynamic programming. Two fronts of states share out its batches, one from each end of
// their order, and meet in the middle.
//
// Some optimum has a marginal price: items that are on are at `upper` if their unit cost is below it and at
// `lower` if above, and at most one, the pivot, lies between. Halving the possible pivots by unit cost
// settles the ends of the other half, so k pivots take O(k log k) steps of two choices each.
#pragma once

#include "knapsack/core.hpp"

namespace coverpack::knapsack {

// Offers the best solution in which no switch outside the core flips, if it meets the cutoff.
// If more than `most_pivots` batches could be the pivot, it tries the likeliest only.
// Returns false if that, or the rounding of money that is not whole, may have hidden a better solution.
bool search(const KnapsackCore& core, const GreedyRelaxation& relaxation, bool whole_money,
            size_t most_pivots, DeltaIncumbent& incumbent, WorkCounter& effort);

}  // namespace coverpack::knapsack
