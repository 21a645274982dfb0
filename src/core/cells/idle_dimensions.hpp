// Leaves out the dimensions that decide nothing, so that the methods for fewer dimensions can run.
//
// A dimension is idle if it has no demand, and its capacity holds even when all items take their cheapest
// quantities. Those then become part of the fixed costs. It repeats another if it has the same windows,
// totals that are no tighter, and costs that do not depend on the quantity: the other's quantities then serve
// it too.
#pragma once

#include "cells/owned_problem.hpp"

namespace coverpack {

// For each dimension, the one whose quantities it takes (itself, if it is needed), or `idle`, or `unused`
// if it is idle and supplies nothing at no cost.
struct DimensionRoles {
    static constexpr uint32_t idle = ~uint32_t{0}, unused = idle - 1;

    explicit DimensionRoles(const Problem& problem);
    bool are_all_needed() const { return source.empty(); }

    std::vector<uint32_t> source;
};

class NeededDimensions : public OwnedProblem {
  public:
    NeededDimensions(const Problem& full, const DimensionRoles& roles);

    // Turns a solution into one of the full problem.
    void restore(Solution& solution) const;

  private:
    const Problem& full_;
    const DimensionRoles& roles_;
    std::vector<uint32_t> used_;
    std::vector<uint32_t> place_;  // of each needed dimension, among the needed ones
    std::vector<double> demand_, capacity_;
};

}  // namespace coverpack
