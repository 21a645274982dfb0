// The way between a selection's two views: by cell (`Problem`) and by bid (`BidProblem`).
#pragma once

#include "bids/problem.hpp"

namespace coverpack {

// The cells that offer something, as bids.
BidProblem bids_of(const Problem& cells);

// Moves a solution's quantities from one view to the other.
void spread_over_cells(const BidProblem& problem, Solution& solution);
void gather_by_bid(const BidProblem& problem, Solution& solution);

// Whether the view by cell can state all rules of a problem.
bool fits_cells(const BidProblem& problem);

// The view by cell of a problem that fits it, with the arrays that it points into.
class CellProblem : public Problem {
  public:
    explicit CellProblem(const BidProblem& problem);
    CellProblem(const CellProblem&) = delete;

  private:
    void take_single_windows(const BidProblem& problem);
    void take_all_windows(const BidProblem& problem);

    std::vector<double> lower_, upper_, unit_, fixed_;
    std::vector<int8_t> forced_;
    std::vector<int64_t> window_start_;
    std::vector<Window> windows_;
};

}  // namespace coverpack
