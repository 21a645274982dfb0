// States counts as items that are taken at most once: bundles of 1, 2, 4... copies add up to any count, and
// their windows to the window of that count.
#pragma once

#include "bids/problem.hpp"

namespace coverpack {

// Whether a presolved problem has counts and no rule beside them that bundles would change.
bool can_bundle(const BidProblem& problem);

struct Bundles {
    explicit Bundles(const BidProblem& counted);

    // Turns a solution of the bundles into one of the problem with counts.
    void count_copies(const BidProblem& counted, Solution& solution) const;

    BidProblem problem;
    std::vector<Term> sources;  // by bundle: its item, and how many copies it has
};

}  // namespace coverpack
