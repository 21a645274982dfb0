#pragma once

#include <array>
#include <vector>

#include "core.hpp"
#include "lineup.hpp"
#include "table.hpp"

namespace coverpack::assignment {

// The Lagrangian relaxation of the items' limits at one node: a price on each item, and a table a dimension.
class Relaxation {
  public:
    struct Fixing {
        Index cell;
        bool on;
    };

    Relaxation(const Core& core, const std::vector<Lineup>& lineups, size_t most_states);

    // Sets it up for the open cells. False if some dimension cannot be met.
    bool build(const std::vector<State>& states, Effort& effort);

    // Solves each table at `prices`, which it first cuts to the signs that can help, and returns the bound.
    double evaluate(Effort& effort);

    // After `evaluate`: the cells whose other state would lift the bound above `threshold`. False if some
    // item has no choice left at all.
    bool find_fixings(double threshold, const std::vector<State>& states, std::vector<Fixing>& fixings,
                      Effort& effort);

    void fix(Index cell, bool on);

    const std::vector<Index>& open_items() const { return open_items_; }
    const std::vector<Index>& open_cells() const { return open_cells_; }
    // At the last evaluation: the cells that are on, whether all items keep their limits, and how the bound
    // changes with an item's price.
    const Switches& on() const { return on_; }
    bool keeps_limits() const { return keeps_limits_; }
    double slope(Index item) const { return slopes_[item]; }
    // After `find_fixings`: what it adds to the bound to force the cell off, or on.
    double penalty(Index cell, bool on) const { return penalties_[cell][on]; }

    std::vector<double> prices;  // one an item

  private:
    struct Open {
        int cells, taken;
        Limits limits;  // on the open cells
    };

    static constexpr Index no_layer = ~Index{0};

    const Core* core_;
    const std::vector<Lineup>* lineups_;
    size_t most_states_;
    std::vector<Table> tables_;
    std::vector<double> values_, slopes_, costs_;
    std::vector<Open> open_;
    std::vector<Index> open_items_, open_cells_, layer_of_;
    std::vector<std::array<double, 2>> penalties_;
    Switches on_;
    LowerSum fixed_cost_;
    long double bound_ = 0;
    bool keeps_limits_ = false;
};

}  // namespace coverpack::assignment
