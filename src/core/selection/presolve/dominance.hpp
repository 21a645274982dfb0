#pragma once

#include <vector>

#include "base/monitor.hpp"
#include "selection/bounds/lagrangian.hpp"

namespace coverpack::selection {

// Pairs of items of which the better can always stand in for the worse at no extra cost. The better one
// also comes first in one fixed order, so some optimum never has a worse item on and its better one off.
struct Dominance {
    std::vector<std::vector<uint32_t>> better, worse;  // by place in the core
};

Dominance find_dominance(const Table& table, const Branch& branch, const std::vector<uint32_t>& items,
                         Monitor& monitor);

}  // namespace coverpack::selection
