// Depth-first branch and bound on the item that the relaxation takes in part. Where that item dwarfs the
// others, so many of them would have to make up for it that the problem is better solved twice, with it and
// without, at a new price each. A part without such an item goes to the expanding core.
//
// Identical items can swap places, so one branch has more of a kind than the base has, and the other has not.
#pragma once

#include "knapsack/candidates.hpp"
#include "knapsack/delta_incumbent.hpp"

namespace coverpack::knapsack {

// The candidate that the relaxation takes in part, if there is one.
std::optional<size_t> find_split(const Problem& problem, const GreedyRelaxation& relaxation,
                                 const std::vector<Candidate>& candidates);

// Whether half the candidates are far smaller than this item, or of its own kind.
bool is_giant(const Problem& problem, size_t item, const std::vector<Candidate>& candidates);

class GiantBranching {
  public:
    GiantBranching(const Problem& problem, Incumbent& incumbent, Monitor& monitor);

    // Goes on until it has done this much work in all, or has closed the incumbent.
    void run_until(uint64_t work);

  private:
    // A part of the problem: its parent's first `depth` decisions, and these items forced one way.
    struct Part {
        size_t depth;
        std::vector<size_t> items;
        int8_t way;
        double bound;
    };

    void enter(const Part& part);
    void settle(double bound);
    void split(size_t item, const GreedyRelaxation& relaxation, double bound);

    Problem problem_;
    Incumbent& incumbent_;
    WorkCounter effort_;
    std::vector<int8_t> forced_;
    std::vector<size_t> decided_;  // the items that branching has forced, in order
    std::vector<Part> open_;
    bool is_stuck_ = false;  // a part could be neither searched nor split
};

}  // namespace coverpack::knapsack
