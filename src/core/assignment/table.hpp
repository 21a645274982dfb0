#pragma once

#include <vector>

#include "core.hpp"
#include "lineup.hpp"

namespace coverpack::assignment {

// One dimension on its own, with a price on each item in place of its limits: a dynamic programme with a
// layer for each open cell, over how far the cells so far have moved the excess.
//
// Where that range is too wide, it counts in coarser steps and may round each move either way. Costs keep the
// true quantities, so its value is still a lower bound, and never below the linear one.
class Table {
  public:
    using Value = float;

    // Choosing to leave a cell off, or on: a move of `first` steps or up to `blur` more, and then a stretch.
    struct Option {
        int first = 0, blur = 0;
        int steps = 0;  // of stretch, negative if down
        Value step_cost = 0;
        double entry_cost = 0;  // infinite if the option is ruled out
        Value cost = 0;         // at the last prices
    };

    struct Layer {
        Index cell, item;
        double cost;
        Option options[2];
        bool on = false;           // on the cheapest path
        double least[2] = {0, 0};  // the least value with the cell off, and on
    };

    // The states before a layer. Around them lies enough infinity for every option to read.
    struct Row {
        ptrdiff_t zero;  // where state 0 is stored
        int begin, end;
    };

    // Lays the table out for the open cells, in about `most_states` states. False if nothing fits.
    bool build(const Core& core, const Lineup& lineup, const std::vector<State>& states, size_t most_states);

    // Finds the cheapest path with these prices taken off the cells' costs. Returns a lower bound on its
    // cost.
    double solve(const double* item_prices);

    // After `solve`: sets each layer's `least`, and drops outer states whose every path costs more than
    // `limit`.
    void narrow(double limit);

    void forbid(size_t layer, bool on) { layers_[layer].options[on].entry_cost = infinity; }
    const std::vector<Layer>& layers() const { return layers_; }
    size_t work() const { return work_; }

  private:
    struct Band {
        Int128 low, high;
    };

    bool find_bands(const Core& core, const Lineup& lineup, const std::vector<State>& states);
    void choose_step(size_t most_states);
    void lay_out(const Core& core);
    void fill_last_row(const Lineup& lineup, const std::vector<State>& states);
    void trace();
    void count_work();

    std::vector<Layer> layers_;
    std::vector<Row> rows_;
    std::vector<Value> ahead_, behind_;  // the least cost from each state on, and up to it
    std::vector<Value> scratch_[2];
    double offset_ = 0;  // the costs that were taken out to leave none negative
    double shrink_ = 1;  // allows for the rounding of a path's sum
    size_t work_ = 0;

    std::vector<const Lineup::Entry*> entries_;
    std::vector<Band> bands_;
    Int128 excess_ = 0;  // with every open cell as usual
    int shift_ = 0;      // a step is 2^shift units
    int drift_ = 0;      // steps by which a partly stretched cell may put the state off
};

}  // namespace coverpack::assignment
