// The price at which the items' convex envelopes supply a given total, by weighted selection in linear time
// (Balas and Zemel, 1980). With many items a sample brackets it first, and a bracket that misses is widened.
#pragma once

#include "base/work_counter.hpp"
#include "knapsack/items.hpp"

namespace coverpack::knapsack {

// A linear piece of a convex cost: `width` more units at `rate` each.
struct Piece {
    double rate, width;
};

// The first piece of an item's convex envelope, which switches it on. The rest of its window, if any,
// is a second piece at its unit cost. An empty piece gets a huge rate rather than none.
inline Piece opening(double lower, double upper, double unit, double fixed) {
    const double width = fixed < 0 ? lower : upper;
    return {unit + fixed / (width + 1e-100), width};
}

// The least rate up to which the pieces supply `amount`: infinite if none does, minus infinity if
// the amount is not positive. It takes linear time and spoils the pieces.
double clearing_rate(Piece* first, Piece* last, double amount, WorkCounter& effort);

// The price of a unit in the linear relaxation: positive if the demand binds, negative if the capacity
// does, and infinite if the relaxation has no solution.
double find_price(const Problem& problem, double demand, double capacity, WorkCounter& effort);

}  // namespace coverpack::knapsack
