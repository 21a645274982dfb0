// The convex cost of moving the total while no switch changes, using the items outside a core. That is a
// continuous knapsack, so the best stretches come first. Those that the allowance cannot pay for are left
// out.
#pragma once

#include "knapsack/delta_incumbent.hpp"

namespace coverpack::knapsack {

// Room to move one way at one unit cost: in an item's window, or between the demand and the capacity.
struct Stretch {
    static constexpr size_t no_item = SIZE_MAX;
    double unit;
    int64_t length;
    size_t item;
};

struct Slope {
    std::vector<Stretch> stretches;  // the best first
    bool endless = false;            // no solution that matters gets past the last stretch
};

struct FillCurve {
    Slope up, down;
    int64_t span;  // the most that it ever has to make up for

    size_t size() const { return up.stretches.size() + down.stretches.size(); }
    bool is_endless() const { return up.endless || down.endless; }

    // The price of a marginal unit lies between these, in some optimal solution.
    double least_price() const { return down.endless ? down.stretches.back().unit : -infinity; }
    double most_price() const { return up.endless ? up.stretches.back().unit : infinity; }

    // Appends the changes that add `amount`, of either sign, to the total.
    void move(int64_t amount, const GreedyRelaxation& relaxation, std::vector<Change>& changes) const;
};

// The curve of all items but `core`, which is sorted, as far as its span or the allowance reach.
FillCurve build_curve(const Problem& problem, const GreedyRelaxation& relaxation,
                      const std::vector<size_t>& core, double allowance, WorkCounter& effort);

}  // namespace coverpack::knapsack
