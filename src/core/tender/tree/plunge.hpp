// One dive of the branch and bound on items: from a node down to where it is cut off, leaving the siblings
// behind.
#pragma once

#include "base/incumbent.hpp"
#include "tender/heuristics/local_search.hpp"
#include "tender/lines/completion.hpp"
#include "tender/tree/branching.hpp"
#include "tender/tree/node.hpp"

namespace coverpack::tender {

// Unless the run has been stopped, it depends on the call's arguments and the state between rounds alone.
struct PlungeResult {
    std::vector<Node> nodes;  // what is left to search, the deepest last
    bool is_unfinished = false;
    std::optional<Award> award;
    bool is_from_local_search = false;
    std::vector<Observation> samples;
    std::vector<uint32_t> exhausted_lines;
    size_t visited = 0;
    uint64_t work = 0, local_work = 0;
};

// Going against the sign of an item's reduced cost adds at least its size to the bound.
struct ReducedCosts {
    double bound = -infinity;
    std::vector<std::pair<uint32_t, double>> by_item;
};

// Each thread has its own.
class Plunger {
  public:
    struct Plan {
        uint64_t most_work;
        bool searches_locally;
    };

    Plunger(const Tender& tender, const Incumbent& incumbent, const PseudoCosts& pseudo_costs,
            Monitor& monitor);

    // Bounds the root, in place, and searches locally from there. A first turn is over quickly.
    PlungeResult solve_root(Node& root, double cutoff, bool is_first);
    PlungeResult plunge(Node node, double cutoff, Plan plan);
    // Of the last node.
    ReducedCosts reduced_costs() const;

  private:
    // How long to tune the prices at a node: while `window` rounds close this part of the gap.
    struct Patience {
        size_t window, most_rounds;
        double part;
    };

    template <class Work>
    PlungeResult run(double cutoff, Work work);
    bool descend(Node& node, const Plan& plan);
    bool tighten(Node& node, const Patience& patience);
    bool tune(Node& node, const Patience& patience);
    bool solve_rough_lines(Node& node);
    size_t decide_by_reduced_cost();
    bool is_nearly_whole() const;
    void search_locally(const LocalSearch::Effort& effort);
    void try_selection(const Sides& sides, bool is_local);

    const Tender& tender_;
    const Incumbent& incumbent_;
    const PseudoCosts& shared_costs_;
    WorkCounter work_;
    Relaxation relaxation_;
    Brancher brancher_;
    LocalSearch local_search_;
    PlungeResult result_;
    double cutoff_ = infinity;
    double last_bound_ = -infinity;  // that the reduced costs add to
};

}  // namespace coverpack::tender
