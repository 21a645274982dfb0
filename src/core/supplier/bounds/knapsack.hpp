// One supplier's problem under one rule: a number of steps for each offer, at least cost, with the loads
// adding up to at most a limit. It is a multiple-choice knapsack whose options come in linear runs. Its
// relaxation walks each offer's lower hull, cheapest relief first (Sinha and Zoltners). Loads are whole and
// exact. Costs are rounded, so the caller lowers each bound by a margin for `operations()`.
#pragma once

#include <vector>

#include "supplier/model.hpp"

namespace coverpack::supplier {

class Knapsack {
  public:
    struct Run {
        double from, to;
        Affine cost, load;
        uint32_t piece;
    };

    struct Group {
        Span runs;
        uint32_t picked;  // the run of `steps`
        double steps;
    };

    std::vector<Run> runs;
    std::vector<Group> groups;

    // Adds the loads to the costs, at a price.
    void charge(double multiplier);
    // Picks each group's cheapest steps, whatever their load, and returns their cost.
    double pick_cheapest();
    // From there, picks the relaxation's solution, rounded so that it fits. Returns the multiplier, which
    // is infinite if nothing fits.
    double relax(double limit);
    // The Lagrangian bound.
    double bound_at(double multiplier, double limit) const;

    double cost_of(const Group& group) const { return runs[group.picked].cost.at(group.steps); }
    double load_of(const Group& group) const { return runs[group.picked].load.at(group.steps); }
    double picked_cost() const;
    double picked_load() const;
    // How many roundings a bound may take, beyond those in the runs' costs.
    double operations() const { return static_cast<double>(2 * groups.size() + 16); }

  private:
    struct Move {
        double ratio, relief;
        uint32_t group, run;
        double steps;
    };

    void list_moves(uint32_t group);
    Move* find_break(double& excess);
    double round_break(const Group& group, const Move& move, double excess) const;

    std::vector<Move> moves_;
};

}  // namespace coverpack::supplier
