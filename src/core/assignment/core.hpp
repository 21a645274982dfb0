// Reduced-cost fixing: the cells that are still open, in costs net of a price for each dimension. At any
// prices, each item's cheapest cells add up to a lower bound, so a cell whose other state lifts that bound
// above a threshold can be settled.
//
// At those prices a cell that is on prefers one end of its window, and a dimension's total prefers its demand
// or its capacity. What the cells then supply beyond that total is the excess. Stretches, which move a cell
// or the total off its preferred end, must cancel it. Quantities are in lots; costs are rounded down.
#pragma once

#include <memory>

#include "assignment/model.hpp"
#include "base/safe.hpp"

namespace coverpack::assignment {

enum class State : uint8_t { off, on, open };

struct CellCore {
    struct Cell {
        double cost;      // of being on, at the preferred end
        double slope;     // the cost of each unit of stretch
        int64_t size;     // the preferred end
        int64_t stretch;  // from there to the other end
        Index item, dimension;
        Index origin;  // the cell of the problem
    };

    struct Item {
        Index first, last;  // its cells
        Limits limits;
        lp::Choice choice;
        Index origin;

        // A price on the item's count at which its cheapest cells are the ones that pay.
        double price() const {
            return std::clamp((choice.leave + choice.enter) / 2, choice.leave, choice.enter);
        }
    };

    static constexpr Index settled = ~Index{0};

    struct Stretch {
        double slope;
        Int128 length;
        Index cell = settled;  // that must be on

        bool operator<(const Stretch& other) const { return slope < other.slope; }
    };

    struct Dimension {
        void turn_on(const Cell& cell);

        double price = 0;
        Int128 excess = 0;              // with every open cell off
        std::vector<Stretch> up, down;  // of the total and the settled cells, cheapest first
    };

    // The whole problem at these prices.
    CellCore(const Model& model, const std::vector<double>& prices, WorkCounter& effort);
    // What is left of `wider` once the cells that are not open are settled.
    CellCore(const CellCore& wider, const std::vector<State>& states, WorkCounter& effort);

    // What is left for solutions that cost at most `threshold`.
    CellCore within(double threshold, WorkCounter& effort) const;

    // How far such a solution may lie above the bound.
    double allowance(double threshold) const { return safe::upper(bound_.room_below(threshold), 16); }
    // What it adds to the bound to force a cell on, or off.
    double to_take(const Cell& cell) const { return items[cell.item].choice.to_take(cell.cost); }
    double to_drop(const Cell& cell) const { return items[cell.item].choice.to_drop(cell.cost); }

    // The problem's switches with each item on its cheapest cells.
    Switches cheapest(WorkCounter& effort) const;

    // Offers the solution with these cells on, which must respect the items' limits.
    void offer(const Switches& on, Incumbent& incumbent, WorkCounter& effort) const;

    const Model* model;
    std::vector<Cell> cells;
    std::vector<Item> items;
    std::vector<Dimension> dimensions;
    safe::PreciseSum settled_cost;
    double bound = 0;  // each item on its cheapest cells; infinite if some item's limits cannot be met

  private:
    // The cells of the problem that are settled on. Narrower cores share the list of a wider one.
    struct Settled {
        std::vector<Index> cells;
        std::shared_ptr<const Settled> earlier;
    };

    void settle(const Cell& cell);
    void add_item(Index origin, Index first, Limits limits);
    lp::Choice rank(const Item& item, std::vector<lp::PricedCell>& ranked, WorkCounter& effort) const;
    void finish(WorkCounter& effort);
    Switches expand(const Switches& on) const;
    double least_cost(const Switches& on, WorkCounter& effort) const;

    std::shared_ptr<Settled> settled_ = std::make_shared<Settled>();
    safe::PreciseSum bound_;
    bool possible_ = true;
};

}  // namespace coverpack::assignment
