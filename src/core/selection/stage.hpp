#pragma once

#include <memory>
#include <vector>

#include "selection/tree.hpp"

namespace coverpack::selection {

// One core of a branch, with all that searching it takes.
class Stage {
  public:
    Stage(const Table& table, std::shared_ptr<const Branch> branch, size_t size, double reach,
          Monitor& monitor);

    const std::shared_ptr<const Branch>& branch() const { return branch_; }
    const Pricing& pricing() const { return branch_->pricing; }
    const Core& core() const { return core_; }

    // A bound on the solutions in which the item at this place, or a later one, changes sides.
    // The place may be the core's size, which stands for all the items outside it.
    double bound_from(size_t place) const;

    // The solutions in which the first `free` items do as they like, and no other changes sides.
    Task within(size_t free) const;
    // Those in which the item at this place is the last to change sides.
    Task flipping(size_t place) const;

    // Each worker may call this at the same time as the others.
    Harvest search(const Task& task, Style style, double cutoff, size_t most_work, size_t worker,
                   const Incumbent& incumbent, Monitor& monitor);

  private:
    std::shared_ptr<const Branch> branch_;
    double beyond_ = infinity;  // the least |h| outside the core
    Core core_;
    Dominance dominance_;
    std::vector<std::unique_ptr<Tree>> trees_;
};

}  // namespace coverpack::selection
