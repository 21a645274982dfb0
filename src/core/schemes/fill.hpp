#pragma once

#include <cstdint>
#include <vector>

#include "base/problem.hpp"

namespace coverpack::schemes {

// The best quantities for given switches of a covering or packing problem (Theorem 2.2), in O(n m) on
// average. If the switches allow no solution, the quantities miss a demand or pass a capacity.
std::vector<double> fill(const Problem& problem, const uint8_t* selected);

}  // namespace coverpack::schemes
