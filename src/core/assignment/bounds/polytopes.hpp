#pragma once

#include "assignment/model.hpp"
#include "lp/key_basis.hpp"

namespace coverpack::assignment {

using lp::at_lower, lp::at_upper, lp::End, lp::unused;

// An edge of an item's polytope: one cell goes off, another goes to an end, or both.
struct Move {
    static constexpr int none = -1;

    double time = infinity;  // how far the prices must go before it pays
    double rate = 0;         // what it gains for each further step
    Index item = 0;
    int leaving = none, entering = none;
    End end = unused;

    void apply(End* corner) const {
        if (leaving != none) corner[leaving] = unused;
        if (entering != none) corner[entering] = end;
    }
};

// The items of the linear relaxation. Their costs are shaken a little, as ties would stall the pivots.
class Polytopes {
  public:
    Polytopes(const Model& model, size_t stride, WorkCounter& effort);

    size_t size() const { return size_; }
    double quantity(size_t item, size_t j, End end) const {
        return end == unused ? 0 : quantities_[item * places_ + place(j, end)];
    }
    // The cost of a corner as given.
    double cost(size_t item, const End* corner) const;

    // Writes the item's cheapest corner. Returns about how far the prices can change before that does.
    double cheapest(size_t item, const double* prices, End* corner);
    // Clears the steps of a direction that are mere rounding errors beside the others.
    void drop_noise(std::vector<double>& direction) const;
    // Sets the ray along which the prices go.
    void aim(const std::vector<double>& prices, const std::vector<double>& direction);
    // The first move from the item's cheapest corner that pays along the ray, if it comes before `horizon`.
    Move first_move(Index item, const End* corner, double horizon) const;

  private:
    // An item has a place for each end of each cell, padded to whole packs.
    static size_t place(size_t j, End end) { return 2 * j + static_cast<size_t>(end); }
    void try_entries(Move& first, const End* corner, bool is_crowded, int leaving, double value,
                     double rate) const;

    const Model& model_;
    size_t stride_, size_, m_, places_;
    std::vector<double> quantities_, costs_;  // a cost is infinite if the cell cannot be used
    std::vector<double> prices_, direction_;  // of the ray, for each place
    std::vector<double> largest_;             // one a dimension
    std::vector<lp::PricedCell> ranked_;
};

}  // namespace coverpack::assignment
