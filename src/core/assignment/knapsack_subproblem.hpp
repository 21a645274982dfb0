#pragma once

#include "assignment/model.hpp"
#include "knapsack/solve.hpp"

namespace coverpack::assignment {

// A selection with one dimension, made from cells of an assignment, for the engine that is best at those.
class KnapsackSubproblem {
  public:
    void add(const Window& window, Limits limits) {
        const bool fits = usable(window) && limits.most > 0;
        lower_.push_back(fits ? window.lower : 0);
        upper_.push_back(fits ? window.upper : 0);
        unit_.push_back(window.unit);
        fixed_.push_back(window.offset);
        forced_.push_back(static_cast<int8_t>(!fits ? -1 : limits.least > 0));
    }

    // Its best solution and bound, as far as the monitor and the memory let it get.
    Incumbent solve(const Model& model, double demand, double capacity, Monitor& monitor) const {
        Problem problem;
        problem.n = problem.max_selected = lower_.size(), problem.m = 1;
        problem.lower = lower_.data(), problem.upper = upper_.data();
        problem.unit = unit_.data(), problem.fixed = fixed_.data();
        problem.demand = &demand, problem.capacity = &capacity;
        problem.forced = forced_.data();
        problem.whole_money = model.problem.whole_money;
        Incumbent incumbent = model.blank;
        knapsack::solve(problem, incumbent, monitor);
        return incumbent;
    }

  private:
    std::vector<double> lower_, upper_, unit_, fixed_;
    std::vector<int8_t> forced_;
};

}  // namespace coverpack::assignment
