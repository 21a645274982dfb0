#pragma once

#include "base/incumbent.hpp"
#include "base/work_counter.hpp"
#include "lp/cardinality.hpp"

namespace coverpack::assignment {

using lp::Limits;
using Index = uint32_t;
using Switches = std::vector<uint8_t>;  // one a cell: 1 if it is on

inline bool usable(const Window& window) { return window.lower <= window.upper && window.upper < infinity; }

// The problem with its limits cut to what the usable cells can reach, so that all are finite.
struct Model {
    static constexpr size_t least_memory = 1 << 20;  // granted whatever the limit

    Model(const Problem& problem, const Incumbent& blank, WorkCounter& effort);

    // A cell's useful window, with its fixed cost as the offset.
    Window window(size_t item, size_t dimension) const {
        const size_t cell = item * m + dimension;
        Window cut = problem.useful_window(cell, dimension);
        cut.offset = problem.fixed_cost(cell);
        return cut;
    }

    // Gives the cells that are on their cheapest quantities and offers the result, if there are any that fit.
    void offer(Switches switches, Incumbent& incumbent, WorkCounter& effort) const;
    // The same for a list of distinct cells. Where their quantities are fixed, it does not visit the others.
    void offer_cells(const std::vector<Index>& cells, Incumbent& incumbent, WorkCounter& effort) const;
    bool keeps_item_limits(const std::vector<Index>& cells) const;

    const Problem& problem;
    const Incumbent blank;  // with the gap, but no solution or bound: the start of any other incumbent
    size_t n, m;
    std::vector<Limits> limits;
    std::vector<Int128> demand, capacity;
    std::vector<int64_t> lots;  // every quantity of a dimension is a multiple of its lot
    size_t memory;              // that the searches may hold
    size_t unusable = 0;        // cells
    bool coupled = false;       // some item's limits make one of its cells depend on another
    double ceiling = 0;         // no solution costs more
    bool possible = true;       // false if some item's or dimension's limits cannot be met
};

}  // namespace coverpack::assignment
