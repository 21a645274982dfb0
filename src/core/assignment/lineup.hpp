#pragma once

#include <vector>

#include "core.hpp"

namespace coverpack::assignment {

// One dimension's cells in the order of its table, and how far they can move its excess within an allowance.
// A cell's usual state is the one that pays at its item's price. Only a departure from it moves the excess.
struct Lineup {
    struct Entry {
        Index cell;
        bool usually_on;
        int64_t stretch;    // as much as the allowance pays for
        Int128 rise, fall;  // the most that the cells up to this one can add and take away
    };

    struct Stretch {
        double slope;
        Int128 length;
        Index cell;  // that must be on, or `settled`
    };
    static constexpr Index settled = ~Index{0};

    double allowance = 0;
    Int128 excess = 0;              // with every cell off
    std::vector<Entry> entries;     // dearest departure first, which keeps the early rows narrow
    std::vector<Stretch> up, down;  // cheapest first
};

// The lineup of each dimension, for solutions that cost at most `threshold`.
std::vector<Lineup> line_up(const Core& core, double threshold, Effort& effort);

// How many units at this slope the allowance pays for, up to `length`.
inline Int128 affordable(Int128 length, double slope, double allowance) {
    if (slope * static_cast<double>(length) <= allowance) return length;
    return std::min(length, static_cast<Int128>(allowance / slope));
}

}  // namespace coverpack::assignment
