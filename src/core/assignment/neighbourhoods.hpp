#pragma once

#include <vector>

#include "core.hpp"
#include "random.hpp"

namespace coverpack::assignment {

// Looks for better solutions by searching small cores around the best one.
class Neighbourhoods {
  public:
    // `start` stands in for the best solution until there is one. It keeps the items' limits.
    explicit Neighbourhoods(Switches start) : start_(std::move(start)) {}

    // Goes on for about `work`.
    void explore(const Core& core, const std::vector<double>& prices, Incumbent& incumbent, Effort& effort,
                 uint64_t work);

  private:
    std::vector<State> draw(const Core& core, const Switches& centre, bool everywhere, Effort& effort);

    Switches start_;
    Random random_;
    double size_ = 8;  // cells to open in each dimension
    size_t tries_ = 0;
};

}  // namespace coverpack::assignment
