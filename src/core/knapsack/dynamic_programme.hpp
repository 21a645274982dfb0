#pragma once

#include "knapsack/core.hpp"

namespace coverpack::knapsack {

// Offers the best solution in which no switch outside the core flips, if it meets the cutoff.
// If more than `most_pivots` batches could be the pivot, it tries the likeliest only.
// Returns false if that, or the rounding of money that is not whole, may have hidden a better solution.
bool search(const KnapsackCore& core, const GreedyRelaxation& relaxation, bool whole_money,
            size_t most_pivots, DeltaIncumbent& incumbent, WorkCounter& effort);

}  // namespace coverpack::knapsack
