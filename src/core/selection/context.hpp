#pragma once

#include <memory>
#include <optional>

#include "base/incumbent.hpp"
#include "selection/presolve/core.hpp"

namespace coverpack::selection {

// What all methods of one search share.
struct Context {
    const Problem& problem;
    std::shared_ptr<const Table> table;
    Incumbent& incumbent;
    Monitor& monitor;

    // As the incumbent's, but always finite.
    double cutoff() const { return std::min(table->ceiling, incumbent.cutoff()); }
    // Hands the incumbent what a method found, if anything. For the calling thread only.
    void offer(std::optional<Candidate> candidate, Method finder) const;
};

}  // namespace coverpack::selection
