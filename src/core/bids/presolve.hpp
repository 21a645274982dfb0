// Simplifies a selection before a search is chosen for it. Items and bids keep their places, every solution
// of the result is one of the problem as given, and some optimum is kept.
#pragma once

#include "bids/bounds.hpp"

namespace coverpack {

struct Presolved {
    BidProblem problem;
    bool is_impossible = false;
    Ending ending = Ending::bounded;
};

// Afterwards all counts and windows are finite, and an item that is taken at most once has windows that
// start and end on whole packs. Each row can bind, has no weight of 0, and has a limit only on a side where
// it can bind. No two rows have the same terms. A row on the bids of one item has that item as its owner
// wherever that means the same. A row on the count of a single item has become its bounds.
Presolved presolve(BidProblem problem);

}  // namespace coverpack
