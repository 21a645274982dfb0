// The Lagrangian bound. With the totals priced, each item decides for itself:
//
//     h_i = fixed_i - price_count + sum_j min over windows and quantities x of (cost_ij(x) - price_j x)
//     L   = sum_j price_j total_j + sum_i min(0, h_i)
//
// At any prices, a solution costs at least L, plus |h_i| for each item that goes against the sign of h_i.
#pragma once

#include <memory>
#include <vector>

#include "selection/presolve/table.hpp"

namespace coverpack::selection {

// Reduced costs below this size stand for 0. They only record which side a tied item starts from.
inline constexpr double tie_mark = 1e-280;

// The solutions whose number of items lies in a range, with the Lagrangian bound at prices of their own.
struct Branch {
    Range count;
    std::vector<double> prices;   // one a dimension, then one for the number of items
    std::vector<double> reduced;  // h, rounded down; -infinity if forced on and +infinity if forced off
    double bound = infinity;      // L, rounded down

    // The most reduced cost that a solution below the cutoff can have.
    double reach(double cutoff) const { return safe::upper_sum(cutoff, -bound) + tie_mark; }
    // A bound on the solutions in which an item with this |h| changes sides.
    double bound_past(double distance) const {
        return distance < tie_mark ? bound : safe::below(bound + distance);
    }
};
using SharedBranch = std::shared_ptr<const Branch>;

std::shared_ptr<Branch> evaluate(const Table& table, Range count, std::vector<double> prices);

// The quantity of a window, and the window of a cell, that a price favours.
inline double favoured_quantity(const Window& window, double price) {
    return window.unit < price ? window.upper : window.lower;
}
inline double reduced_cost(const Window& window, double price) {
    return window.offset + (window.unit - price) * favoured_quantity(window, price);
}
inline Window favoured_window(const Column& column, size_t item, double price) {
    Window best = column.window(item);
    for (size_t k = 1; k < column.count(item); ++k) {
        const Window other = column.window(item, k);
        if (reduced_cost(other, price) < reduced_cost(best, price)) best = other;
    }
    return best;
}

// At least the rounding error of `reduced_cost`.
inline double rounding_of(const Window& window, double price) {
    return safe::error(
        std::abs(window.offset) + std::abs(window.unit - price) * favoured_quantity(window, price), 3);
}

// The free items nearest to changing sides, nearest first: at most `most`, with |h| at most `reach`.
std::vector<uint32_t> nearest_items(const Branch& branch, size_t most, double reach);

}  // namespace coverpack::selection
