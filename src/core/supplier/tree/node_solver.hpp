// The work at one node: raise its bound, look for solutions, narrow its domain, and choose a branch.
#pragma once

#include "supplier/bounds/allocation.hpp"
#include "supplier/bounds/reduction.hpp"
#include "supplier/heuristics/repair.hpp"
#include "supplier/tree/ascent.hpp"

namespace coverpack::supplier {

class NodeSolver {
  public:
    NodeSolver(const Model& model, Monitor& monitor);

    Node root() const;
    // There is no branch if the node holds no solution that still matters.
    std::optional<Branch> solve(Node& node, Incumbent& incumbent);
    uint64_t spent() const { return counter_.spent(); }

    PseudoCosts pseudo_costs;

  private:
    void bound(Node& node, bool is_first_round);
    void look_for_solutions(Node& node);
    void allocate(Node& node);
    void repair(const Node& node);
    void offer_plan();
    bool reduce(Node& node);
    std::optional<Branch> choose_branch(const Node& node);

    const Model& model_;
    Monitor& monitor_;
    WorkCounter counter_;
    Goal goal_;
    Ascent ascent_;
    Reduction reduction_;
    Allocation allocation_;
    Repair repair_;
    Branching branching_;
    Totals totals_;
    Plan plan_;
    std::vector<double> prices_;
    std::vector<Branch> branches_;
    bool mixes_deals_ = false;
    uint64_t repair_work_ = 0;
};

}  // namespace coverpack::supplier
