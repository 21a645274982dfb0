// A proximal bundle method for the prices, with one model for each supplier (Kiwiel; Frangioni). It blends
// each supplier's known patterns so that the blend is cheap and comes close to the rows' limits, and moves
// each price from the best known by what its row then lacks. The blend is also the relaxation's fractional
// solution. All of this only steers.
#pragma once

#include "supplier/bounds/relaxation.hpp"

namespace coverpack::supplier {

struct Column : Pattern {
    double weight = 0;
    uint32_t idle = 0;  // steps since it last had weight
};

// What the method knows at a node.
struct Bundle {
    Dual centre;
    std::vector<double> multipliers;  // the relaxation's
    double stride = 0;
    std::vector<std::vector<Column>> columns;  // of each supplier
    uint64_t checked_at = 0;  // the domain's count of changes, when the patterns last fitted it

    // Takes in the patterns of an evaluation.
    void learn(const Model& model, const Domain& domain, const Relaxation& relaxation, const Dual& dual);
    // Forgets the patterns that the domain rules out. Returns the weight that they had.
    double restrict_to(const Domain& domain);
    void drop_idle();
    // Null if the supplier has no pattern with a deal among these.
    const Column* heaviest(uint32_t supplier, Deals deals) const;
    double weight_of(uint32_t supplier, Deals deals) const;
    size_t bytes() const;
};

}  // namespace coverpack::supplier
