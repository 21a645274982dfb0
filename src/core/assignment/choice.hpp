#pragma once

#include <algorithm>
#include <vector>

#include "assignment/model.hpp"

namespace coverpack::assignment {

// An item's cheapest set of cells, told by two prices: the cells that cost less than `leave` are on, those
// that cost more than `enter` are off. Either is infinite where the limits allow no such change.
struct Choice {
    int count;     // of cells that are on
    double leave;  // what is saved by making room for one more cell
    double enter;  // what it costs to make up for one cell fewer

    // What it adds to force a cell of this cost on, or off.
    double to_take(double cost) const { return std::max(0.0, cost - leave); }
    double to_drop(double cost) const { return std::max(0.0, enter - cost); }
};

// Chooses among cells of these costs, which it reorders so that the chosen come first.
inline Choice choose(double* costs, int size, Limits limits) {
    int count = 0;
    for (int k = 0; k < size; ++k) count += costs[k] < 0;
    count = std::clamp(count, limits.least, limits.most);
    if (count == 1) {
        std::iter_swap(costs, std::min_element(costs, costs + size));
    } else if (count > 0 && count < size) {
        std::nth_element(costs, costs + count, costs + size);
    }
    Choice choice{count, count < limits.most ? 0 : -infinity, count > limits.least ? 0 : infinity};
    for (int k = 0; k < count; ++k) choice.leave = std::max(choice.leave, costs[k]);
    for (int k = count; k < size; ++k) choice.enter = std::min(choice.enter, costs[k]);
    return choice;
}

}  // namespace coverpack::assignment
