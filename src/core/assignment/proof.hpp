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
    // Goes on for about `work`. The core holds every solution that still matters.
    void advance(const Core& core, Incumbent& incumbent, Effort& effort, uint64_t work);

    std::vector<double> prices;  // of the items, from the last root

  private:
    double next_target(const Core& core, const Incumbent& incumbent, Effort& effort);

    std::optional<Search> search_;
    double target_ = -infinity, step_ = 0;
    uint64_t work_ = 0, last_work_ = 0;  // of this round and the one before
};

}  // namespace coverpack::assignment
