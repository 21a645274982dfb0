// The linear relaxation, which the greedy rule solves (Dantzig, 1957), and the base: its solution with every
// item off or at an end of its window. The base is each item's best choice at the price, so any solution
// costs at least `bound` plus the reduced costs of its changes to the base.
#pragma once

#include <memory>
#include <optional>

#include "base/assert.hpp"
#include "base/work_counter.hpp"
#include "knapsack/buffer.hpp"
#include "knapsack/items.hpp"

namespace coverpack::knapsack {

struct GreedyRelaxation {
    double price = 0;
    double bound = 0;
    std::unique_ptr<double[]> base;     // each item's quantity
    std::unique_ptr<double[]> penalty;  // at most the reduced cost of flipping its switch; infinite if pinned
    Money cost;                         // of the base
    int64_t missing = 0;                // what the base lacks of the total that the price aims at
    double may_exceed = 0, may_lack = 0;  // how far a feasible total may be from that aim
    size_t pinned = 0, unusable = 0;      // items
    bool flexible = false;                // some item's window is more than a point
};

// Nothing if the problem is infeasible.
std::optional<GreedyRelaxation> relax(const Problem& problem, WorkCounter& effort);

}  // namespace coverpack::knapsack
