// For a problem without any costs, where the bounds would have nothing to steer by. It lends the cells costs
// that favour a loose fit, and takes the first solution. The solutions stay the same, and all are optimal.
#pragma once

#include "assignment/model.hpp"
#include "assignment/solve.hpp"

namespace coverpack::assignment {

inline void solve_with_borrowed_costs(const Model& model, Incumbent& incumbent, WorkCounter& effort) {
    std::vector<double> costs(model.n * model.m), nothing(costs.size());
    for (size_t cell = 0; cell < costs.size(); ++cell) {
        const size_t j = cell % model.m;
        const Window window = model.window(cell / model.m, j);
        const double demand = model.problem.demand[j], capacity = model.problem.capacity[j];
        if (!usable(window)) continue;
        costs[cell] = capacity < infinity ? window.lower / (capacity + 1) : -window.upper / (demand + 1);
        effort.spend(4);
    }
    Problem steered = model.problem;
    steered.fixed = costs.data(), steered.unit = nothing.data();
    steered.sign = 1, steered.whole_money = false;
    constexpr double any_gap = 1e30;
    Incumbent first(steered, any_gap);
    solve(steered, first, effort.monitor());
    if (first.found()) model.offer(std::move(first.solution().selected), incumbent, effort);
    if (first.closed()) incumbent.close();
}

}  // namespace coverpack::assignment
