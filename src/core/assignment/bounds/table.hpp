// The knapsack of one dimension, with a price on each item in place of its limits: a dynamic programme with a
// layer for each open cell, over how far the cells so far have moved the excess. A pass in each direction
// gives the cheapest path through each option.
//
// Where that range is too wide, it counts in coarser steps and may round each move either way. Costs keep the
// true quantities, so its value is still a lower bound, and never below the linear one.
#pragma once

#include "assignment/bounds/layer_order.hpp"

namespace coverpack::assignment {

class Table {
  public:
    static constexpr int lanes = 4;  // rows are swept this many states at a time

    // Leaving a cell off, or on: a move of `first` steps or up to `blur` more, then part of a stretch.
    struct Option {
        int least() const { return first + std::min(steps, 0); }
        int most() const { return first + blur + std::max(steps, 0); }

        int first = 0, blur = 0;
        int steps = 0;  // of the stretch, negative if down
        double step_cost = 0;
        double entry_cost = 0;  // infinite if the option is ruled out
        double cost = 0;        // at the last prices; never negative
    };

    struct Layer {
        Index cell, item;
        double cost;
        Option options[2];           // off, on
        bool on = false;             // on the cheapest path
        double penalty[2] = {0, 0};  // what it adds to have the cell off, and on
    };

    // The states before a layer. Around them lies enough infinity for every option to read.
    struct Row {
        ptrdiff_t zero;  // where state 0 is stored
        int begin, end;
    };

    // Lays the table out for the open cells, in about `most_states` states at most. False if nothing fits.
    bool build(const CellCore& core, const LayerOrder& order, const std::vector<State>& states,
               size_t most_states, const Monitor& monitor);
    void forbid(size_t layer, bool on) { layers_[layer].options[on].entry_cost = infinity; }

    // Finds the cheapest path with these prices taken off the cells' costs. Returns a bound on its cost.
    double solve(const std::vector<double>& item_prices);

    // After `solve`: sets the penalties, and drops outer states whose every path adds more than `slack`.
    void narrow(double slack);
    // After `solve`: what the cheapest path pays for its departures and stretches. See LayerOrder.
    double beyond_usual(const std::vector<double>& item_prices, const std::vector<State>& states) const;

    const std::vector<Layer>& layers() const { return layers_; }
    size_t size() const { return size_; }
    size_t work() const { return work_; }

  private:
    // A range of moves of the excess, in true quantities.
    struct Band {
        Int128 low, high;
    };

    bool find_bands(const CellCore& core, const LayerOrder& order, const std::vector<State>& states);
    void choose_step(double fine_step, size_t most_states, const Monitor& monitor);
    Int128 origin(size_t row) const;
    Option make_option(const CellCore::Cell& cell, size_t layer, bool on) const;
    void place_rows();
    void fill_last_row(const LayerOrder& order, const std::vector<State>& states);
    void clear_margins(std::vector<double>& values) const;
    void count_work();
    void trace();

    std::vector<Layer> layers_;
    std::vector<Row> rows_;
    std::vector<double> ahead_, behind_;  // the least cost from each state on, and up to it
    std::vector<double> scratch_[2];
    size_t size_ = 0;  // of the part of those that the rows use
    bool has_behind_ = false;
    double shrink_ = 1;  // allows for the rounding of a path's sum
    size_t work_ = 0;

    // Used while building only.
    std::vector<const LayerOrder::Entry*> entries_;
    std::vector<Band> bands_;  // one a row
    Int128 excess_ = 0;        // with every open cell as usual
    int shift_ = 0;            // a step is 2^shift units
    int drift_ = 0;            // the steps by which the one cell that is partly stretched can put a state off
};

}  // namespace coverpack::assignment
