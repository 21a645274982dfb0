// A core (Balas and Zemel, 1980): the problem that is left when only some items may flip their switches. The
// other items can still move within their windows, which the fill curve stands for.
#pragma once

#include "knapsack/fill_curve.hpp"

namespace coverpack::knapsack {

// Identical items that act as one. Batches of 1, 2, 4... copies can make up any number of them.
struct Batch {
    Item item;
    double base;   // of each copy
    size_t first;  // position in KnapsackCore::items
    int64_t copies;
};

struct KnapsackCore {
    std::vector<size_t> items;
    std::vector<Batch> batches;  // by rising reduced cost a unit, or else by falling size
    FillCurve curve;

    // Appends the changes that make a batch supply `quantity` in all, with every copy on unless it is 0.
    void share(const Batch& batch, int64_t quantity, std::vector<Change>& changes) const;
};

KnapsackCore build_core(const Problem& problem, const GreedyRelaxation& relaxation, std::vector<size_t> items,
                        double allowance, WorkCounter& effort);

}  // namespace coverpack::knapsack
