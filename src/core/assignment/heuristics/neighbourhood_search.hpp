#pragma once

#include <vector>

#include "assignment/core.hpp"
#include "assignment/tree/warm_start.hpp"
#include "base/random.hpp"

namespace coverpack::assignment {

// Looks for better solutions by searching small cores around a given one.
class NeighbourhoodSearch {
  public:
    explicit NeighbourhoodSearch(uint64_t seed) : random_(seed) {}

    // Goes on for about `work`. It searches around the incumbent's solution or, while that holds none, around
    // `centre`, which keeps the items' limits but need not be feasible.
    void explore(const CellCore& core, const Switches& centre, const WarmStart& warm, size_t memory,
                 Incumbent& incumbent, WorkCounter& effort, uint64_t work);

  private:
    Switches draw_dimensions(size_t m);
    std::vector<State> draw_cells(const CellCore& core, const Switches& centre, const WarmStart& warm,
                                  const Switches& inside, WorkCounter& effort);

    Random random_;
    double size_ = 6;  // cells to open in each dimension
    size_t tries_ = 0;
};

}  // namespace coverpack::assignment
