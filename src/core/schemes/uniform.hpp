// The polynomial method for items that share one window. In pivot order, some optimum has its items at
// `lower` before the pivot and those at `upper` after it, so for given counts each side takes its cheapest
// items.
#pragma once

#include <vector>

#include "base/money.hpp"
#include "base/monitor.hpp"

namespace coverpack::schemes {

// Items that share their bounds, in pivot order. Their costs are whole numbers of one sign.
struct UniformItems {
    size_t n;
    const double *fixed, *unit;
    int64_t lower, upper;
    Int128 ceiling;  // a cost above it may be cut to it, so that sums do not overflow

    Int128 cost(size_t item, int64_t quantity) const;
};

struct UniformSplit {
    Int128 cost_at_lower, cost_at_upper;  // the least, with the pivot at that end of its window
    std::vector<uint8_t> selected;  // the best at `quantity`; empty unless that costs less than `cutoff`
};

// The cheapest ways to select a pivot, `at_lower` items before it and `at_upper` after it, in O(n log n).
UniformSplit split_uniform(const UniformItems& items, size_t at_lower, size_t at_upper, int64_t quantity,
                           Int128 cutoff, Monitor& monitor);

}  // namespace coverpack::schemes
