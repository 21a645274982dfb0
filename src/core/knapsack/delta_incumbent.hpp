#pragma once

#include "base/incumbent.hpp"
#include "base/safe.hpp"
#include "knapsack/relaxation.hpp"

namespace coverpack::knapsack {

struct Change {
    size_t item;
    double quantity;
};

// The incumbent, seen from a relaxation's base: bounds are penalties above its bound, and solutions are
// changes to it. After the first, a solution takes time for its changes only.
class DeltaIncumbent {
  public:
    // The problem may be a part of the incumbent's. Then `elsewhere` bounds the other parts that are open.
    DeltaIncumbent(const Problem& problem, const GreedyRelaxation& relaxation, double elsewhere,
                   Incumbent& incumbent)
        : problem_(problem), relaxation_(relaxation), incumbent_(incumbent), elsewhere_(elsewhere) {}

    // Offers the base with these changes, at most one an item. The result must be feasible. True if kept.
    bool offer(std::vector<Change> changes);

    // Records that every solution that still matters costs this much more than the relaxation's bound.
    // True if that raises the incumbent's bound.
    bool raise(double penalty);

    double bound() const { return bound_; }
    bool closed() const { return bound_ > cutoff() || bound_ == infinity || incumbent_.closed(); }
    double cutoff() const { return incumbent_.cutoff(); }
    // The most that the reduced costs of a solution's changes may add up to, if it is to meet the cutoff.
    double allowance() const { return safe::upper(cutoff() - relaxation_.bound, 4); }

  private:
    Money cost_of(const std::vector<Change>& changes) const;
    Solution base_solution() const;
    void set(Solution& solution, size_t item, double quantity) const;

    const Problem& problem_;
    const GreedyRelaxation& relaxation_;
    Incumbent& incumbent_;
    double elsewhere_, bound_ = relaxation_.bound;
    std::optional<Money> offered_;  // the cost of the base with `applied_`; another search may have beaten it
    std::vector<Change> applied_;
};

}  // namespace coverpack::knapsack
