#pragma once

#include <optional>
#include <vector>

#include "base/incumbent.hpp"
#include "selection/completion.hpp"
#include "selection/decomposition.hpp"
#include "selection/dominance.hpp"
#include "selection/relaxation.hpp"

namespace coverpack::selection {

// A subtree that waits to be searched.
struct Task {
    std::vector<int8_t> sides;  // by item of the core: 1 on, -1 off, 0 free
    double bound;               // on the cost of the whole solution
};

// What searching a task brought. It depends on the task and its limits alone.
struct Harvest {
    std::optional<Candidate> best;
    std::vector<Task> left;  // the deepest last
    size_t work = 0;
};

// Where cells have several windows: whether the dear bound that sees them waits until the relaxation has no
// fractional item. Which is faster depends on whether the items or the windows make up most of the gap.
enum class Style { items_first, windows_first };

// Depth-first branch and bound on the items of a core. Each thread has its own.
class Tree {
  public:
    Tree(const Core& core, const Dominance& dominance, const Incumbent& incumbent, Monitor& monitor);

    Harvest search(const Task& task, Style style, double cutoff, size_t most_work);

  private:
    struct Choice {
        uint32_t item;
        bool on;
    };
    struct Fork {
        Relaxation::Snapshot snapshot;
        Choice other;  // the side still to be tried
        double bound;
    };

    bool descend(Choice choice);
    bool backtrack();
    bool enter(const Task& task);
    bool fix(uint32_t item, bool on);
    bool fix_by_reduced_cost();
    std::optional<Choice> visit();
    std::optional<Choice> choose_fractional() const;
    Choice choose_any() const;
    std::optional<Choice> choose_disputed() const;
    void decompose();
    void select_rounded();
    void select_hired();
    void try_selection(size_t most_nodes);
    Task present_task(double bound) const;
    size_t work() const {
        return nodes_ + completion_.nodes() + (decomposition_ ? decomposition_->nodes() : 0);
    }

    const Core& core_;
    const Dominance& dominance_;
    const Incumbent& incumbent_;
    Monitor& monitor_;
    Relaxation relaxation_;
    Relaxation::Snapshot base_;
    Completion completion_;
    std::optional<Decomposition> decomposition_;  // if some cell has several windows
    std::vector<Fork> forks_;
    std::vector<uint32_t> pending_;
    std::vector<uint8_t> selection_, tried_;
    std::optional<Candidate> best_;
    double cutoff_ = 0;  // without the settled cost
    double bound_ = 0;   // of the present node, likewise
    Style style_ = Style::items_first;
    size_t depth_ = 0, nodes_ = 0;
};

}  // namespace coverpack::selection
