// What a proximal bundle method (Kiwiel, 1990) knows at a node: the best prices for the items so far, and for
// each dimension a few patterns (sets of cells that are on) with their weights in a blend. It only steers:
// any prices give a valid bound.
#pragma once

#include <array>

#include "assignment/bounds/lagrangian.hpp"
#include "base/pack.hpp"

namespace coverpack::assignment {

struct Bundle {
    static constexpr int slots = 16;
    using Slots = uint32_t;  // one bit a slot

    struct Patterns {
        // The slot that will be missed least.
        int spare_slot() const;

        Slots known = 0;
        std::array<double, slots> cost{}, weight{};
        std::array<uint32_t, slots> last_used{};
    };

    explicit Bundle(const CellCore& core);

    // Takes in the patterns of an evaluation.
    void learn(const Lagrangian& relaxation);
    // Lengthens the stride after a step that kept its promise, and shortens it after one that went far wrong.
    void adapt_stride(double gained, double promised);
    // Forgets the patterns that disagree with a fixing, or all.
    void fix(const CellCore& core, Fixing fixing);
    void forget();

    // The share of the blend in which the cell is on.
    double usage(const CellCore& core, Index cell) const;
    size_t bytes() const;

    std::vector<double> centre;      // the best prices so far
    double stride = 0;               // how far a price moves from there for each cell that its item lacks
    std::vector<Patterns> patterns;  // one a dimension
    std::vector<Slots> holders;      // for each cell, the patterns in which it is on
    uint32_t clock = 0;
};

}  // namespace coverpack::assignment
