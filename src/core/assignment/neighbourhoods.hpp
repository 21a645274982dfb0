#pragma once

#include <vector>

#include "base/random.hpp"
#include "core.hpp"
#include "hints.hpp"

namespace coverpack::assignment {

// Looks for better solutions by searching small cores around a given one.
class Neighbourhoods {
  public:
    explicit Neighbourhoods(uint64_t seed) : random_(seed) {}

    // Goes on for about `work`. It searches around the incumbent's solution or, while that holds none, around
    // `centre`, which keeps the items' limits but need not be feasible.
    void explore(const Core& core, const Switches& centre, const Hints& hints, size_t memory,
                 Incumbent& incumbent, Effort& effort, uint64_t work);

  private:
    Switches draw_dimensions(size_t m);
    std::vector<State> draw_cells(const Core& core, const Switches& centre, const Hints& hints,
                                  const Switches& inside, Effort& effort);

    Random random_;
    double size_ = 6;  // cells to open in each dimension
    size_t tries_ = 0;
};

}  // namespace coverpack::assignment
