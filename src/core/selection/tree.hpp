#pragma once

#include <optional>
#include <vector>

#include "incumbent.hpp"
#include "selection/completion.hpp"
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

// Depth-first branch and bound on the items of a core. Each thread has its own.
class Tree {
  public:
    Tree(const Core& core, const Dominance& dominance, const Incumbent& incumbent, Monitor& monitor);

    Harvest search(const Task& task, double cutoff, size_t most_work);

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

    void set_cutoff(double cutoff);
    double whole_bound(double bound) const;
    bool descend(Choice choice);
    bool backtrack();
    bool enter(const Task& task);
    bool fix(uint32_t item, bool on);
    bool fix_by_reduced_cost();
    std::optional<Choice> visit();
    std::optional<Choice> choose_fractional() const;
    Choice choose_any() const;
    void try_selection(size_t most_nodes);
    Task present_task(double bound) const;
    size_t work() const { return nodes_ + completion_.nodes(); }

    const Core& core_;
    const Dominance& dominance_;
    const Incumbent& incumbent_;
    Monitor& monitor_;
    Relaxation relaxation_;
    Relaxation::Snapshot base_;
    Completion completion_;
    std::vector<Fork> forks_;
    std::vector<uint32_t> pending_;
    std::vector<uint8_t> selection_, tried_;
    std::optional<Candidate> best_;
    double settled_, cutoff_ = 0;  // the cutoff leaves out the settled cost
    double bound_ = 0;  // of the present node, likewise
    size_t depth_ = 0, nodes_ = 0;
};

}  // namespace coverpack::selection
