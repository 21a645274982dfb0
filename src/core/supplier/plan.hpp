#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace coverpack::supplier {

// A candidate solution, which may be fractional or break rules.
struct Plan {
    std::vector<uint32_t> deals;  // of each supplier; 0 if it is left out
    std::vector<double> steps;    // of each offer

    void clear() { std::fill(deals.begin(), deals.end(), 0), std::fill(steps.begin(), steps.end(), 0); }
};

}  // namespace coverpack::supplier
