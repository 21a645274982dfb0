#pragma once

#include "selection/context.hpp"
#include "selection/meet_in_middle/hash_grid.hpp"

namespace coverpack::selection {

// Meet in the middle (Horowitz and Sahni, 1974). Where few dimensions have many near ties, a good solution
// has to hit the totals almost exactly, and the LP prunes little. A solution that matters flips items whose
// |h| add up to at most the reach, and lands in the filter's box: the join lists all such sets. Attempts of
// growing size list some of them, for solutions, until one that lists them all is a proof.
class MeetInMiddle {
  public:
    // The branch's prices decide which sets of flips are listed. They need not be optimal for its count.
    MeetInMiddle(const Context& context, SharedBranch branch)
        : context_(context), branch_(std::move(branch)) {}

    // One attempt. It costs next to nothing if the problem does not suit the method.
    void advance();
    bool finished() const { return finished_; }
    // In nodes of the tree. An attempt that is passed over counts as made.
    size_t work() const { return work_; }

  private:
    struct Attempt;

    bool is_worth(bool by_effort) const;
    double reach() const;
    double most_stored() const;
    Split split_of(const std::vector<uint32_t>& items, double reach) const;
    Attempt prepare(std::vector<uint32_t> items, const Split& split);
    bool meet(const Attempt& attempt, const HashGrid& grid, double cutoff);
    bool prove(const std::vector<uint32_t>& items, double allowance);
    void hunt(std::vector<uint32_t> items, double allowance);

    const Context& context_;
    SharedBranch branch_;
    size_t work_ = 0, hunts_ = 0;
    double hunted_reach_ = 0;  // by the last hunt that was not thinned, which is not worth repeating
    bool finished_ = false;
};

}  // namespace coverpack::selection
