#pragma once

#include <memory>
#include <vector>

#include "selection/table.hpp"

namespace coverpack::selection {

// The dual function at one set of prices:
//
//     h_i = fixed_i - price_count + sum_j min over windows and quantities x of (cost_ij(x) - price_j x)
//     L   = sum_j price_j total_j + sum_i min(0, h_i)
//
// Every solution costs at least L, plus |h_i| for each item that goes against the sign of h_i.
struct Pricing {
    std::vector<double> prices;   // one a dimension, then one for the number of items
    std::vector<double> reduced;  // h, rounded down; -infinity if forced on and +infinity if forced off
    double bound = -infinity;     // L, rounded down

    // The most reduced cost that a solution below the cutoff can have.
    double reach(double cutoff) const {
        return cutoff - bound + 4 * epsilon * (std::abs(cutoff) + std::abs(bound));
    }
};

// The solutions whose number of items lies in a range, with prices of their own.
struct Branch {
    Range count;
    Pricing pricing;
};
using Branches = std::vector<std::shared_ptr<const Branch>>;

Pricing evaluate(const Table& table, Range count, std::vector<double> prices);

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
    return 2 * epsilon *
           (std::abs(window.offset) + std::abs(window.unit - price) * favoured_quantity(window, price));
}

// The free items nearest to changing sides, nearest first: at most `most`, with |h| at most `reach`.
std::vector<uint32_t> nearest_items(const Pricing& pricing, size_t most, double reach);

}  // namespace coverpack::selection
