#pragma once

#include <optional>
#include <vector>

#include "selection/core.hpp"
#include "selection/fill.hpp"

namespace coverpack::selection {

// Once the items are chosen, the dimensions are independent. This solves them one by one.
class Completion {
  public:
    static constexpr size_t quick = 256, no_limit = size_t{1} << 58;

    Completion(const Core& core, Monitor& monitor)
        : core_(core), monitor_(monitor), fills_(core.dimensions()), bounds_(core.dimensions()) {}

    // The best solution with exactly these items on, if it costs at most `cutoff` beyond the settled part.
    // It is only a good one if a dimension needs more than `most_nodes`.
    std::optional<Candidate> complete(const std::vector<uint8_t>& on, const double* prices, double cutoff,
                                      size_t most_nodes);

    size_t nodes() const;

  private:
    const Core& core_;
    Monitor& monitor_;
    std::vector<Fill> fills_;
    std::vector<double> bounds_;
};

}  // namespace coverpack::selection
