// Estimates of the sets of flips that cost at most a reach. Costs are in rising order.
#pragma once

#include <vector>

#include "selection/pricing.hpp"

namespace coverpack::selection {

std::vector<double> costs_of(const std::vector<uint32_t>& items, const Pricing& pricing);

// Roughly how many subsets a half has that cost at most half the reach, the item on the diameter included.
double subsets_of_half(const std::vector<double>& costs, double reach);

// How often each item is flipped in a random set that costs about the reach.
std::vector<double> flip_chances(const std::vector<double>& costs, double reach);

// An even pick of the items, as many as keep a half below a number of subsets. `seed` varies the pick.
std::vector<uint32_t> thinned(const std::vector<uint32_t>& items, const Pricing& pricing, double reach,
                              double subsets, size_t seed);

}  // namespace coverpack::selection
