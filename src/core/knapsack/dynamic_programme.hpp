// Solves a core by dynamic programming. Two fronts of states share out its batches, one from each end of
// their order, and meet in the middle.
//
// Some optimum has a marginal price: items that are on are at `upper` if their unit cost is below it and at
// `lower` if above, and at most one, the pivot, lies between. Halving the possible pivots by unit cost
// settles the ends of the other half, so k pivots take O(k log k) steps of two choices each.
//
// Where sizes come in clusters, most states differ by less than can matter. A search with a grain is a
// state-space relaxation: states that are closer than the grain become one, with the least weight and the
// least cost among them. Its optimum is a bound, and is the true one if the moves behind that cost are
// feasible.
#pragma once

#include <functional>

#include "knapsack/core.hpp"

namespace coverpack::knapsack {

// What a search does between two steps once its work has reached `due`. That may offer solutions, or throw.
struct Pause {
    uint64_t due = UINT64_MAX;
    std::function<void()> action;
};

struct SearchOptions {
    bool whole_money;
    size_t most_pivots;  // if more batches could be the pivot, it tries the likeliest only
    int64_t grain;       // above 0 only if every window is a point and the curve is endless
};

enum class SearchEnd {
    complete,
    partial,  // leaving out pivots, or rounding money that is not whole, may have hidden a better solution
    too_coarse,
};

// Offers the best solution in which no switch outside the core flips, if it meets the cutoff.
SearchEnd search(const KnapsackCore& core, const GreedyRelaxation& relaxation, const SearchOptions& options,
                 DeltaIncumbent& incumbent, Pause& pause, WorkCounter& effort);

}  // namespace coverpack::knapsack
