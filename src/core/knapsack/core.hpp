#pragma once

#include <vector>

#include "curve.hpp"

namespace coverpack::knapsack {

// Identical items that act as one. Bundles of 1, 2, 4... copies can make up any number of them.
struct Bundle {
    Item item;
    double base;   // of each copy
    size_t first;  // position in Core::items
    int64_t copies;
};

// The problem that is left when only some items may flip their switches.
struct Core {
    std::vector<size_t> items;
    std::vector<Bundle> bundles;  // by rising reduced cost a unit, or else by falling size
    Curve curve;
    int64_t span;  // the curve never has to move further

    // Appends the changes that make a bundle supply `quantity` in all, with every copy on unless it is 0.
    void share(const Bundle& bundle, int64_t quantity, std::vector<Change>& changes) const;
};

Core build_core(const Problem& problem, const Relaxation& relaxation, std::vector<size_t> items,
                double allowance, Budget& budget);

// The most that the items outside these ever have to make up for.
int64_t span_of(const Problem& problem, const Relaxation& relaxation, const std::vector<size_t>& items);

}  // namespace coverpack::knapsack
