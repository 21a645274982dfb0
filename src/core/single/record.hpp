#pragma once

#include <vector>

#include "incumbent.hpp"
#include "relaxation.hpp"

namespace coverpack::single {

struct Change {
    size_t item;
    double quantity;
};

// Hands solutions to the incumbent. After the first, each takes time for its changes only.
class Record {
  public:
    Record(const Problem& problem, const Relaxation& relaxation, Incumbent& incumbent)
        : problem_(problem), relaxation_(relaxation), incumbent_(incumbent) {}

    // Offers the base with these changes, at most one an item. The result must be feasible.
    void offer(const std::vector<Change>& changes);

    bool closed() const { return incumbent_.closed(); }
    double allowance() const { return relaxation_.allowance(incumbent_.cutoff()); }

  private:
    Solution base_solution() const;
    void set(Solution& solution, size_t item, double quantity) const;

    const Problem& problem_;
    const Relaxation& relaxation_;
    Incumbent& incumbent_;
    bool holds_base_ = false;  // the incumbent's solution is the base with `applied_`
    std::vector<Change> applied_;
};

}  // namespace coverpack::single
