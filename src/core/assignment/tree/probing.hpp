// Probing with a rising cutoff (Posta, Ferland and Michelon, 2012). Each round searches for solutions up to a
// target a little above the last, and if it finds none, the target is a bound. A low target fixes far more
// cells than the best solution so far would, and the first solutions that it meets are the best.
#pragma once

#include "assignment/tree/branch_and_bound.hpp"

namespace coverpack::assignment {

class Probing {
  public:
    explicit Probing(const Model& model) : model_(model), warm_(model) {}

    // Goes on for about `work`. The core holds every solution that still matters.
    void advance(const CellCore& core, Incumbent& incumbent, WorkCounter& effort, uint64_t work);

    const WarmStart& warm() const { return warm_; }

  private:
    double last_target(const Incumbent& incumbent) const {
        return std::min(incumbent.cutoff(), model_.ceiling);
    }
    void choose_target(const CellCore& core, const Incumbent& incumbent, WorkCounter& effort);
    bool start_round(const CellCore& core, Incumbent& incumbent, WorkCounter& effort);
    void continue_round(Incumbent& incumbent, WorkCounter& effort, uint64_t work);
    void report(Incumbent& incumbent) const;

    const Model& model_;
    WarmStart warm_;
    std::optional<CellCore> waiting_;  // the next round's core, while it is too large to start on
    std::vector<BranchAndBound> searches_;
    size_t most_searches_ = 1;  // that fit in memory
    double target_ = -infinity, step_ = 0;
    bool branched_ = false;              // whether any round has gone beyond its root
    uint64_t work_ = 0, last_work_ = 0;  // of this round and the one before
    std::vector<Table> tables_;          // of the last search
};

}  // namespace coverpack::assignment
