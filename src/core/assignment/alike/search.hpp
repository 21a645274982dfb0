// The methods for items that are alike in all bins. They go first, and then take turns with the general
// search, whose tables bound such problems badly but which can settle whatever they leave.
#pragma once

#include "assignment/alike/branch_and_price.hpp"

namespace coverpack::assignment {

class AlikeSearch {
  public:
    explicit AlikeSearch(AlikeItems items) : items_(std::move(items)) {}
    AlikeSearch(const AlikeSearch&) = delete;

    // A greedy solution, the surrogate bound, and a first try at meeting it.
    void solve_root(Incumbent& incumbent, WorkCounter& effort);
    // Goes on alone for a while, if branch and price is likelier to finish than the general search.
    void lead(Incumbent& incumbent, WorkCounter& effort);
    // Matches the work that others have done since its last turn, many times over if it is the likelier.
    void take_turn(Incumbent& incumbent, WorkCounter& effort);
    bool is_at_work() const { return filling_ || has_tree(); }

  private:
    bool has_tree() const { return tree_ && !tree_->is_done(); }
    bool is_likelier() const;
    void fill(Incumbent& incumbent, WorkCounter& effort, uint64_t work);
    void advance(Incumbent& incumbent, WorkCounter& effort, uint64_t work);

    AlikeItems items_;
    std::optional<BinFilling> filling_;
    double pooled_bound_ = infinity;
    std::optional<BranchAndPrice> tree_;
    uint64_t last_spent_ = 0;
};

}  // namespace coverpack::assignment
