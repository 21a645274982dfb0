// Large neighbourhood search (Shaw, 1998): it frees a few cheap cells around a solution, settles the rest,
// and runs the branch and bound on that small core. It only finds solutions, and proves nothing.
#pragma once

#include "assignment/tree/branch_and_bound.hpp"
#include "base/random.hpp"

namespace coverpack::assignment {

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
    std::vector<Table> tables_;  // of the last search
};

}  // namespace coverpack::assignment
