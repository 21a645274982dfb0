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

    // A sum for each slot. Which slots take part is hard to predict, so it works on all, without branches.
    struct Sums {
        COVERPACK_INLINE void add(Slots chosen, double amount) {
            for (size_t k = 0; k < slots / lanes; ++k) parts[k] += amount * mask(chosen, k);
        }
        double operator[](size_t slot) const { return parts[slot / lanes][slot % lanes]; }

        Pack parts[slots / lanes] = {};
    };

    // Ones for the chosen among the slots of one pack, and zeros for the others.
    static COVERPACK_INLINE Pack mask(Slots chosen, size_t pack) {
        static constexpr auto masks = [] {
            std::array<double, lanes << lanes> bits{};
            for (size_t k = 0; k < bits.size(); ++k)
                bits[k] = static_cast<double>(k / lanes >> k % lanes & 1);
            return bits;
        }();
        return load(&masks[lanes * (chosen >> lanes * pack & ((1 << lanes) - 1))]);
    }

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
