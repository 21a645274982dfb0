// The bundle method's master problem, solved roughly by shifting weight between pairs of patterns. It weighs
// each dimension's patterns so that the blend is cheap and comes close to the items' limits, and moves each
// price from the centre by what its item then lacks. Like the bundle, it only steers.
#pragma once

#include "assignment/bounds/bundle.hpp"

namespace coverpack::assignment {

class MasterProblem {
  public:
    // Sets the relaxation's prices. Returns the bound that the known patterns promise there.
    double propose(Bundle& bundle, Lagrangian& relaxation, WorkCounter& effort);

  private:
    // A cell that is on in some of its dimension's patterns, but not in all.
    struct Disputed {
        Index item;
        Bundle::Slots holders;  // the patterns in which it is on
    };

    struct Count {
        double least, most, blended;  // of an item's open cells
    };

    void tally(Bundle& bundle, const Lagrangian& relaxation);
    double price(const Bundle& bundle, Index item) const;
    double shift_weight(Bundle& bundle, size_t dimension, std::vector<double>& prices);
    size_t descend(Bundle& bundle, Lagrangian& relaxation);

    std::vector<Disputed> disputed_;
    std::vector<Disputed> differing_;  // between two patterns
    std::vector<size_t> starts_;       // of each dimension's disputed cells
    std::vector<Count> counts_;
};

}  // namespace coverpack::assignment
