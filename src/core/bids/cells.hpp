// The way between a selection's two views: by cell (`Problem`) and by bid (`BidProblem`).
#pragma once

#include "bids/problem.hpp"
#include "cells/owned_problem.hpp"

namespace coverpack {

// The cells that offer something, as bids.
BidProblem bids_of(const Problem& cells);

// Moves a solution's quantities from one view to the other.
void spread_over_cells(const BidProblem& problem, Solution& solution);
void gather_by_bid(const BidProblem& problem, Solution& solution);

// Whether the view by cell can state a problem's items, and how many of its rows and packs it cannot.
bool items_fit_cells(const BidProblem& problem);
size_t rules_beyond_cells(const BidProblem& problem);

// The view by cell of a problem whose items fit it. It leaves out the rules beyond it, and so is a
// relaxation.
class CellProblem : public OwnedProblem {
  public:
    explicit CellProblem(const BidProblem& problem);

  private:
    std::vector<int8_t> forced_;
};

}  // namespace coverpack
