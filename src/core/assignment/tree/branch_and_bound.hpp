// Depth-first branch and bound for the solutions of a core that cost at most a target. Each node takes a few
// bundle steps on the Lagrangian bound, fixes the cells that it rules out, and branches on a cell. It can be
// paused, and can hand nodes to another thread.
#pragma once

#include <memory>
#include <optional>

#include "assignment/bounds/master_problem.hpp"

namespace coverpack::assignment {

// What the last root found out, for other searches to start from.
struct WarmStart {
    explicit WarmStart(const Model& model) : prices(model.n, NAN), blended(model.n * model.m) {}

    std::vector<double> prices;  // one for each item of the problem; NaN where none is known
    Switches blended;            // the cells that had a part in the blend of patterns
};

class BranchAndBound {
  public:
    BranchAndBound(CellCore core, double target, const WarmStart& warm, size_t memory, WorkCounter& effort);

    // Whether the core can be searched in this much memory. More makes the tables finer.
    static bool fits(const CellCore& core, size_t memory) { return 1600 * core.cells.size() <= memory; }

    // Goes on for about `work`, or until nothing is left.
    void run(Incumbent& incumbent, WorkCounter& effort, uint64_t work);
    bool finished() const { return pending_.empty(); }
    void lower_target(double target) { target_ = std::min(target_, target); }
    // Before the first run and after the last: one search's tables serve the next, since fresh memory can
    // take longer to map than to search.
    void swap_tables(std::vector<Table>& spare) { relaxation_.swap_tables(spare); }

    // A bound on the solutions that are left.
    double bound() const;
    // Writes down what the last node found out.
    void save(WarmStart& warm) const;

    // Divides its memory for up to `wanted` searches, keeping the tables as fine. Returns for how many.
    size_t make_room(size_t wanted);
    // Hands over the node nearest the root, if there are two or more.
    std::optional<BranchAndBound> split();

  private:
    using Orders = std::shared_ptr<const std::vector<LayerOrder>>;

    struct Node {
        size_t inherited;              // how many fixings of the trail are its ancestors'
        std::optional<Fixing> branch;  // none at the root
        double bound;
        Orders orders;
        bool follows_parent;           // so the bundle at hand is the parent's
        std::optional<Bundle> bundle;  // the parent's, for a later child, while memory lasts
    };

    BranchAndBound(std::shared_ptr<const CellCore> core, double target, size_t memory);

    double threshold(const Incumbent& incumbent) const { return std::min(target_, incumbent.cutoff()); }
    void visit(Node node, Incumbent& incumbent, WorkCounter& effort);
    bool tighten(Node& node, Incumbent& incumbent, WorkCounter& effort);
    bool realign(Node& node, const Incumbent& incumbent, WorkCounter& effort);
    double evaluate(Incumbent& incumbent, WorkCounter& effort);
    double ascend(size_t steps, bool patient, Incumbent& incumbent, WorkCounter& effort);
    Fixing choose_branch() const;
    bool fix(Fixing fixing);
    void set(Fixing fixing);

    std::shared_ptr<const CellCore> core_;
    double target_;
    size_t memory_;
    std::vector<State> states_;
    std::vector<Index> trail_;  // the cells that are fixed, in order
    Lagrangian relaxation_;
    Bundle bundle_;
    MasterProblem master_;
    std::vector<Node> pending_;
    std::vector<Fixing> fixings_;
};

}  // namespace coverpack::assignment
