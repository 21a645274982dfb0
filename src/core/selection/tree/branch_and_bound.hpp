#pragma once

#include <optional>
#include <vector>

#include "selection/bounds/decomposition.hpp"
#include "selection/presolve/dominance.hpp"
#include "selection/tree/evaluation.hpp"
#include "selection/tree/window_branching.hpp"

namespace coverpack::selection {

// A subtree that waits to be searched.
struct Subtree {
    std::vector<int8_t> sides;  // by item of the core: 1 on, -1 off, 0 free
    double bound;               // on the cost of the whole solution
    std::vector<Narrowing> narrowings = {};
};

// What searching a subtree brought. It depends on the subtree and its limits alone.
struct SubtreeResult {
    std::optional<Candidate> best;
    std::vector<Subtree> left;  // the deepest last
    size_t work = 0;
};

// Depth-first branch and bound on the items of a core. A node is dropped once its LP bound is above the
// cutoff, and an item is fixed once its reduced cost alone would take it there. Each thread has its own.
class BranchAndBound {
  public:
    BranchAndBound(const Core& core, const Dominance& dominance, const Context& context);

    SubtreeResult search(const Subtree& subtree, double cutoff, size_t most_work);

  private:
    struct Choice {
        uint32_t item;
        bool on;
        double score = 0;
    };
    struct Fork {
        CoreLp::Snapshot snapshot;
        Choice other;  // the side still to be tried
        double bound;
    };

    bool descend(Choice choice);
    bool backtrack();
    bool enter(const Subtree& subtree);
    bool fix(uint32_t item, bool on);
    bool fix_by_reduced_cost();
    std::optional<Choice> visit();
    std::optional<Choice> choose_fractional() const;
    Choice choose_any() const;
    std::optional<Choice> choose_disputed() const;
    void select_rounded();
    void select_hired();
    void try_selection(size_t most_nodes);
    Subtree present_subtree(const Subtree& root) const;
    double cutoff() const { return evaluation_.cutoff(); }

    const Core& core_;
    const Dominance& dominance_;
    CoreLp lp_;
    CoreLp::Snapshot base_;
    Evaluation evaluation_;
    WorkCounter& work_ = evaluation_.work();
    std::optional<Decomposition> decomposition_;  // if some cell has several windows
    std::optional<WindowSplit> split_;  // that ends the search, as its halves need cores of their own
    std::vector<Fork> forks_;
    std::vector<uint32_t> pending_;
    std::vector<uint8_t> selection_, tried_;
    double bound_ = 0;  // of the present node; like the cutoff, without the settled cost
    size_t depth_ = 0;
    bool fixes_by_reduced_cost_, splits_giants_;
};

}  // namespace coverpack::selection
