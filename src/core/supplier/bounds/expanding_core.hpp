// Solves a supplier's knapsack exactly, from its rounded relaxation (Pisinger's expanding core). The
// multiplier gives every other option a reduced cost. The groups are taken by rising reduced cost for a unit
// of load, so those still to come can mend a state's excess or slack at no better rate than the next one's.
// That bounds each state, and only the undominated ones below the best solution are kept.
#pragma once

#include "base/work_counter.hpp"
#include "supplier/bounds/knapsack.hpp"

namespace coverpack::supplier {

class ExpandingCore {
  public:
    ExpandingCore(Knapsack& knapsack, WorkCounter& counter);

    // Improves the picks and returns a bound. It stops once that is within the tolerance of their cost, or
    // has reached `enough`. Where states are too many, the bound allows for those that it had to drop.
    double improve(double multiplier, double limit, double enough, double tolerance);

  private:
    using Run = Knapsack::Run;
    using Group = Knapsack::Group;

    struct Candidate {
        double rate;  // the least reduced cost of changing its load by one
        uint32_t group;
    };
    struct State {
        double excess, cost;
        uint32_t change;  // its last one
    };
    struct Change {
        uint32_t before, group;
        double steps;
    };

    void list_candidates(double multiplier, double gap);
    double bound_of(const State& state) const {
        return state.cost + state.excess * (state.excess > 0 ? to_shed_ : to_fill_);
    }
    uint32_t record(uint32_t before, uint32_t group, double steps);
    void add_group(uint32_t group);
    void add_long_run(uint32_t group, const Run& run);
    Interval useful_steps(const Affine& cost, const Affine& excess, Interval steps);
    void merge(const std::vector<State>& from, State shift, uint32_t group, double steps);
    double prune();
    void apply(uint32_t change);

    std::vector<Run>& runs_;
    std::vector<Group>& groups_;
    Knapsack& knapsack_;
    WorkCounter& counter_;
    size_t most_states_;
    std::vector<Candidate> candidates_;
    std::vector<State> states_, grown_, part_, merged_;
    std::vector<Change> changes_;
    std::vector<double> bounds_;
    State best_{};
    double target_ = 0;                 // only solutions below it matter
    double to_fill_ = 0, to_shed_ = 0;  // what a unit of load is worth to the groups still to come
    double dropped_ = 0;                // the least bound of the states that there was no room for
};

}  // namespace coverpack::supplier
