#pragma once

#include <optional>
#include <vector>

#include "search.hpp"

namespace coverpack::assignment {

// Raises the bound in rounds. Each searches for solutions up to a target a little above the last: a low
// target fixes far more cells than the best solution so far would, and the first solutions that it meets are
// the best.
class Proof {
  public:
    explicit Proof(const Model& model) : model_(model), hints_(model) {}

    // Goes on for about `work`. The core holds every solution that still matters.
    void advance(const Core& core, Incumbent& incumbent, Effort& effort, uint64_t work);

    const Hints& hints() const { return hints_; }

  private:
    double last_target(const Incumbent& incumbent) const {
        return std::min(incumbent.cutoff(), model_.ceiling);
    }
    void choose_target(const Core& core, const Incumbent& incumbent, Effort& effort);
    bool start_round(const Core& core, Incumbent& incumbent, Effort& effort);
    void continue_round(Incumbent& incumbent, Effort& effort, uint64_t work);
    void report(Incumbent& incumbent) const;

    const Model& model_;
    Hints hints_;
    std::optional<Core> waiting_;  // the next round's core, while it is too large to start on
    std::vector<Search> searches_;
    size_t most_searches_ = 1;  // that fit in memory
    double target_ = -infinity, step_ = 0;
    bool branched_ = false;              // whether any round has gone beyond its root
    uint64_t work_ = 0, last_work_ = 0;  // of this round and the one before
};

}  // namespace coverpack::assignment
