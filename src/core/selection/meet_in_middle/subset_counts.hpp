// Estimates of the sets of flips that cost at most a reach. They only steer. Costs are in rising order.
#pragma once

#include "selection/meet_in_middle/join.hpp"

namespace coverpack::selection {

inline std::vector<double> costs_of(const std::vector<uint32_t>& items, const Branch& branch) {
    std::vector<double> costs;
    for (const uint32_t item : items) costs.push_back(std::abs(branch.reduced[item]));
    return costs;
}

// Roughly how many subsets a half has that cost at most half the reach, the item on the diameter included.
inline double subsets_of_half(const std::vector<double>& costs, double reach) {
    constexpr size_t levels = 256;
    double product = 1;
    for (size_t parity = 0; parity < 2; ++parity) {
        std::vector<double> count(levels + 1, 1);
        for (size_t k = parity; k < costs.size() && costs[k] <= reach / 2; k += 2) {
            const auto size = static_cast<size_t>(costs[k] / reach * 2 * levels + 0.5);
            for (size_t level = levels + 1; level-- > size;) count[level] += count[level - size];
        }
        product *= count[levels];
    }
    return 1.5 * std::sqrt(product);
}

// How often each item is flipped in a random set that costs about the reach.
inline std::vector<double> flip_chances(const std::vector<double>& costs, double reach) {
    std::vector<double> chance(costs.size());
    double mean = infinity;
    for (double steepness = 0.25; mean > reach; steepness *= 1.2) {
        mean = 0;
        for (size_t k = 0; k < costs.size(); ++k) {
            chance[k] = 1 / (1 + std::exp(steepness * costs[k] / reach));
            mean += chance[k] * costs[k];
        }
    }
    return chance;
}

// An even pick of the items, as many as keep a half below a number of subsets. `seed` varies the pick.
inline std::vector<uint32_t> thinned(const std::vector<uint32_t>& items, const Branch& branch, double reach,
                                     double subsets, size_t seed) {
    for (size_t size = std::min(items.size(), Join::most_items), among = items.size();;) {
        std::vector<uint32_t> picked;
        for (size_t k = 0; k < size; ++k) {
            const size_t first = k * among / size, end = (k + 1) * among / size;
            picked.push_back(items[first + ((k + 977 * seed) * 0x9E3779B97F4A7C15u >> 40) % (end - first)]);
        }
        const double count = subsets_of_half(costs_of(picked, branch), reach);
        if (count < subsets / 2 && size == Join::most_items && among > size + size / 8) {
            among -= among / 8;  // the list is as long as it may be, so only cheaper items give more subsets
        } else if (count > subsets && size > 0) {
            size -= size / 16 + 1;
        } else {
            return picked;
        }
    }
}

}  // namespace coverpack::selection
