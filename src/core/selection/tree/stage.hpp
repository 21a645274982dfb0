#pragma once

#include "selection/tree/branch_and_bound.hpp"

namespace coverpack::selection {

// One core of a branch, with all that searching it takes.
class Stage {
  public:
    Stage(const Context& context, const SharedBranch& branch, size_t size, double reach)
        : context_(context), trees_(context.monitor.threads()) {
        std::vector<uint32_t> items = nearest_items(*branch, size + 1, reach);
        if (items.size() > size) {
            beyond_ = std::abs(branch->reduced[items.back()]);
            items.pop_back();
        }
        dominance_ = find_dominance(*context.table, *branch, items, context.monitor);
        core_ = make_core(*context.table, branch, std::move(items), reach, context.monitor);
    }

    size_t size() const { return core_->size(); }

    // A bound on the solutions in which the item at this place, or a later one, changes sides.
    // The place may be the core's size, which stands for all the items outside it.
    double bound_from(size_t place) const {
        return core_->branch->bound_past(place < size() ? std::abs(core_->reduced(place)) : beyond_);
    }

    // The solutions in which only the core's items change sides.
    Subtree whole() const { return {std::vector<int8_t>(size()), core_->branch->bound}; }

    // Those in which the item at this place is the last to change sides.
    Subtree flipping(size_t place) const {
        Subtree subtree{std::vector<int8_t>(size()), bound_from(place)};
        for (size_t k = place; k < size(); ++k)
            subtree.sides[k] = (core_->reduced(k) < 0) != (k == place) ? 1 : -1;
        return subtree;
    }

    // Each worker may call this at the same time as the others.
    SubtreeResult search(const Subtree& subtree, double cutoff, size_t most_work, size_t worker) {
        if (core_->impossible) return {};
        // Each node may leave a snapshot and a subtree behind.
        const size_t rows = core_->rows.size(), fractional = std::min(rows, size());
        const size_t bytes = size() + sizeof(double) * (5 * rows + fractional * fractional);
        most_work = std::max<size_t>(1, std::min(most_work, context_.monitor.memory_limit() / (64 * bytes)));
        if (!subtree.narrowings.empty()) return search_narrowed(subtree, cutoff, most_work);
        auto& tree = trees_[worker];
        if (!tree) tree = std::make_unique<BranchAndBound>(*core_, dominance_, context_);
        return tree->search(subtree, cutoff, most_work);
    }

  private:
    SubtreeResult search_narrowed(const Subtree& subtree, double cutoff, size_t most_work) const {
        const std::shared_ptr<const Core> core = narrowed(*core_, subtree.narrowings);
        SubtreeResult result = BranchAndBound(*core, dominance_, context_).search(subtree, cutoff, most_work);
        for (const Row& row : core->rows) result.work += 1 + row.cells.size() / 16;
        return result;
    }

    const Context& context_;
    double beyond_ = infinity;  // the least |h| outside the core
    std::shared_ptr<const Core> core_;
    Dominance dominance_;
    std::vector<std::unique_ptr<BranchAndBound>> trees_;
};

}  // namespace coverpack::selection
