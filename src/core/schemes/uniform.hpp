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

// The cheapest ways to select a pivot, `at_lower` items before it and `at_upper` items after it.
// Building it takes O(n log n), and each question O(n).
class UniformSplit {
  public:
    UniformSplit(const UniformItems& items, size_t at_lower, size_t at_upper, Monitor& monitor);

    // The least cost when the pivot supplies this quantity.
    Int128 cost(int64_t quantity) const { return total(best_pivot(quantity), quantity); }
    std::vector<uint8_t> selected(int64_t quantity) const;

  private:
    size_t best_pivot(int64_t quantity) const;
    Int128 total(size_t pivot, int64_t quantity) const {
        return others_[pivot - at_lower_] + items_.cost(pivot, quantity);
    }

    UniformItems items_;
    size_t at_lower_, at_upper_;
    std::vector<Int128> others_;  // for each possible pivot, the least cost of the other items
};

}  // namespace coverpack::schemes
