// Searches ever larger cores (Pisinger, 1997), until one holds every item that could flip in a better
// solution. A solution that flips an item outside the core pays that item's penalty, so the least penalty
// left out is a bound.
#pragma once

#include "knapsack/candidates.hpp"
#include "knapsack/dynamic_programme.hpp"

namespace coverpack::knapsack {

class ExpandingCore {
  public:
    ExpandingCore(const Problem& problem, const GreedyRelaxation& relaxation, DeltaIncumbent& incumbent,
                  WorkCounter& effort)
        : problem_(problem), relaxation_(relaxation), incumbent_(incumbent), effort_(effort) {}

    // Searches the first core and lists the candidates. False if that has settled the problem.
    bool begin();
    // Settles it, unless something is thrown.
    void finish(Pause& pause);

    const std::vector<Candidate>& candidates() const { return candidates_; }

  private:
    void raise(double penalty, Method method);
    bool search_core(std::vector<size_t> items, size_t most_pivots, Pause& pause);
    void narrow();

    const Problem& problem_;
    const GreedyRelaxation& relaxation_;
    DeltaIncumbent& incumbent_;
    WorkCounter& effort_;
    std::vector<Candidate> candidates_;
    size_t count_due_ = 0;          // in work
    size_t core_work_ = 0;          // of the largest search so far
    double widest_grain_ = 0x1p59;  // that is still worth a try
};

}  // namespace coverpack::knapsack
