#pragma once

#include "base/pack.hpp"
#include "base/problem.hpp"

namespace coverpack::knapsack {

// An item as costs. Its quantity alone settles its switch: it is on if it supplies something or is pinned.
struct Item {
    double lower, upper, unit, fixed;
    bool pinned;  // required, or never worse on than off; an unusable item is pinned with nothing but zeros

    bool on_at(double quantity) const { return pinned || quantity > 0; }
    // The quantity that the item would supply, if on, when each unit earns `price`.
    double supply_at(double price) const { return unit < price ? upper : lower; }
};

inline Item item_at(const Problem& problem, size_t index) {
    const Window window = problem.useful_window(index, 0);
    if (window.lower > window.upper || problem.excluded(index)) return {0, 0, 0, 0, true};
    const double fixed = problem.fixed_cost(index);
    const bool pinned = problem.required(index) || (window.lower == 0 && fixed <= 0);
    return {window.lower, window.upper, window.unit, fixed, pinned};
}

// Passes over all items go block by block: vector code sums a block and marks, one bit an item,
// the few that scalar code must look at.
inline constexpr size_t block_size = 64;
using Marks = uint64_t;

// What `item_at` gives for the items from `start` on, by columns.
struct Block {
    size_t size, unusable = 0;
    double lower[block_size], upper[block_size], unit[block_size], fixed[block_size];
    double hurdle[block_size];  // what an item must earn to be on: its fixed cost, or -infinity if pinned

    Block(const Problem& problem, size_t start) : size(std::min(block_size, problem.n - start)) {
        const double demand = problem.demand[0], capacity = problem.capacity[0], sign = problem.sign;
        const double *lowers = problem.lower + start, *uppers = problem.upper + start;
        const double *units = problem.unit + start, *charges = problem.fixed + start;
        Marks special = 0;
#pragma omp simd reduction(| : special)
        for (size_t k = 0; k < size; ++k) {
            const double least = lowers[k], given = uppers[k];
            const double price = sign * units[k], charge = sign * charges[k];
            const double enough = least > demand ? least : demand;
            const double useful = price >= 0 ? enough : infinity;
            const double allowed = given < capacity ? given : capacity;
            const double most = allowed < useful ? allowed : useful;
            lower[k] = least;
            upper[k] = most;
            unit[k] = price;
            fixed[k] = charge;
            hurdle[k] = (least > charge ? least : charge) <= 0 ? -infinity : charge;
            special |= Marks(least > most) << k;
        }
        for (size_t k = 0; problem.forced && k < size; ++k)
            special |= Marks(problem.forced[start + k] != 0) << k;
        for_each_bit(special, [&](size_t k) {
            unusable += lower[k] > upper[k];
            if (lower[k] > upper[k] || problem.excluded(start + k))
                lower[k] = upper[k] = unit[k] = fixed[k] = 0;
            hurdle[k] = -infinity;
        });
    }
};

}  // namespace coverpack::knapsack
