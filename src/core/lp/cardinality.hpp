// The cheapest set of an item's cells within limits on their number: those of negative cost, topped up or cut
// back in order of cost. The last one in and the first one out price any forced change to that set.
#pragma once

#include <algorithm>
#include <vector>

#include "base/assert.hpp"
#include "base/money.hpp"

namespace coverpack::lp {

// How many of an item's cells may be on.
struct Limits {
    int least, most;
};

struct PricedCell {
    double cost;
    size_t index;

    bool operator<(const PricedCell& other) const { return cost < other.cost; }
};

// The cells that cost less than `leave` are on, and those that cost more than `enter` are off. Either is
// infinite where the limits allow no such change.
struct Choice {
    int count;     // of cells that are on
    double leave;  // what is saved by making room for one more cell
    double enter;  // what it costs to make up for one cell fewer

    // What it adds to force a cell of this cost on, or off.
    double to_take(double cost) const { return std::max(0.0, cost - leave); }
    double to_drop(double cost) const { return std::max(0.0, enter - cost); }
};

// Reorders the cells so that the chosen come first.
inline Choice choose(PricedCell* cells, int size, Limits limits) {
    COVERPACK_ASSERT(0 <= limits.least && limits.least <= limits.most && limits.most <= size);
    int count = 0;
    for (int k = 0; k < size; ++k) count += cells[k].cost < 0;
    count = std::clamp(count, limits.least, limits.most);
    if (count == 1) {
        std::iter_swap(cells, std::min_element(cells, cells + size));
    } else if (count > 0 && count < size) {
        std::nth_element(cells, cells + count, cells + size);
    }
    Choice choice{count, count < limits.most ? 0 : -infinity, count > limits.least ? 0 : infinity};
    for (int k = 0; k < count; ++k) choice.leave = std::max(choice.leave, cells[k].cost);
    for (int k = count; k < size; ++k) choice.enter = std::min(choice.enter, cells[k].cost);
    return choice;
}

}  // namespace coverpack::lp
