// The Lagrangian relaxation of the items' limits at one node (Fisher, Jaikumar and Van Wassenhove, 1986). A
// price on each item takes the place of its limits, which leaves one knapsack a dimension. A solution within
// the limits gains nothing by the prices, so the knapsacks' optima add up to a bound. Each table also tells
// what a cell's other state would add, which fixes cells (Posta, Ferland and Michelon, 2012).
#pragma once

#include <array>

#include "assignment/bounds/table.hpp"

namespace coverpack::assignment {

struct Fixing {
    Index cell;
    bool on;
};

class Lagrangian {
  public:
    explicit Lagrangian(const CellCore& core);

    // Sets it up for the open cells. False if some dimension cannot be met.
    bool build(const std::vector<LayerOrder>& orders, const std::vector<State>& states, size_t most_states,
               WorkCounter& effort);
    // A cell that is fixed later keeps its layer, and counts as open, until the next `build`.
    void fix(Fixing fixing);

    // Solves each table at `prices`, which it first cuts to the signs that can help, and returns the bound.
    double evaluate(WorkCounter& effort);

    // After `evaluate`: finds the cells whose other state would lift the bound above `threshold`.
    // False if that leaves some item no choice at all.
    bool find_fixings(double threshold, const std::vector<State>& states, std::vector<Fixing>& fixings,
                      WorkCounter& effort);

    // After `evaluate`: each dimension's allowance at these prices. See LayerOrder.
    std::vector<double> allowances(double threshold, const std::vector<State>& states) const;

    size_t size() const;  // of all tables, in states
    // Trades its tables, which are then to be built anew, for others.
    void swap_tables(std::vector<Table>& others) {
        others.resize(tables_.size());
        tables_.swap(others);
    }

    size_t open_cells() const { return open_cells_; }
    const std::vector<Index>& open_items() const { return open_items_; }
    Limits limits(Index item) const { return open_[item].limits; }
    double settled_cost() const { return core_->settled_cost.lower(); }

    // At the last evaluation: a dimension's part of the bound, and its cheapest pattern.
    double value(size_t dimension) const { return values_[dimension] + fixed_costs_[dimension]; }
    const std::vector<Table::Layer>& layers(size_t dimension) const { return tables_[dimension].layers(); }
    // All the cells that were on, and whether they keep the items' limits.
    const Switches& on() const { return on_; }
    bool keeps_limits() const { return keeps_limits_; }
    // The squared length of the subgradient: 0 if no prices do better.
    double violation() const { return violation_; }

    std::vector<double> prices;  // one an item

  private:
    struct Open {
        int cells, taken;
        Limits limits;  // on the open cells
    };

    static constexpr Index no_layer = ~Index{0};

    // The count of open cells that an item's price charges for.
    int charged(Index item) const {
        return prices[item] > 0 ? open_[item].limits.least : open_[item].limits.most;
    }
    double slack(double threshold) const { return safe::upper(bound_.room_below(threshold), 8); }
    uint64_t work() const;  // of one pass over all tables
    bool fix_item(Index item, double slack, const std::vector<State>& states, std::vector<Fixing>& fixings);

    const CellCore* core_;
    size_t open_cells_ = 0;
    std::vector<Table> tables_;
    std::vector<double> values_, fixed_costs_;  // one a dimension
    std::vector<lp::PricedCell> ranked_;
    std::vector<Open> open_;
    std::vector<Index> open_items_, layer_of_;
    std::vector<std::array<double, 2>> penalties_;  // what a cell's table loses with it off, and on
    Switches on_;
    safe::PreciseSum fixed_cost_, bound_;
    bool keeps_limits_ = false;
    double violation_ = 0;
};

}  // namespace coverpack::assignment
