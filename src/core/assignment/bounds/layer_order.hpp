// One dimension's open cells in the order of its table's layers, and how far they can move its excess.
//
// A cell's usual state is the one that pays at its item's price. Departures from it and stretches move the
// excess, and cost something. In a solution that still matters they cost at most the allowance, so a
// continuous knapsack over them bounds the move, and with it the width of each row.
#pragma once

#include "assignment/core.hpp"

namespace coverpack::assignment {

struct LayerOrder {
    struct Entry {
        Index cell;
        bool usually_on;
        int64_t stretch;    // as much as the allowance pays for
        Int128 rise, fall;  // the most that the cells up to this one can add and take away
    };

    double allowance = 0;
    double fine_step = 0;                     // rounding the excess by this much costs the bound little
    Int128 excess = 0;                        // with every entry off
    std::vector<Entry> entries;               // dearest departure first, which keeps the early rows narrow
    std::vector<CellCore::Stretch> up, down;  // cheapest first
};

// The order of each dimension, given a price for each item and an allowance for each dimension.
std::vector<LayerOrder> order_layers(const CellCore& core, const std::vector<State>& states,
                                     const std::vector<double>& prices, const std::vector<double>& allowances,
                                     WorkCounter& effort);

// How many units at this slope the allowance pays for, up to `length`.
inline Int128 affordable(Int128 length, double slope, double allowance) {
    if (slope * static_cast<double>(length) <= allowance) return length;
    return std::min(length, static_cast<Int128>(allowance / slope));
}

}  // namespace coverpack::assignment
