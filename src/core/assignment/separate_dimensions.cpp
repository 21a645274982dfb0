#include "assignment/separate_dimensions.hpp"

#include "assignment/knapsack_subproblem.hpp"
#include "base/check.hpp"
#include "base/safe.hpp"

namespace coverpack::assignment {

void solve_separately(const Model& model, Incumbent& incumbent, Monitor& monitor) {
    COVERPACK_ASSERT(!model.coupled);
    const size_t n = model.n, m = model.m;
    // The best solution so far stands in for the dimensions that a stopped run does not reach.
    Solution joined = incumbent.solution();
    joined.selected.resize(n * m), joined.quantities.resize(n * m);
    safe::PreciseSum bound;
    bool optimal = true;
    size_t j = 0;
    for (; j < m && !monitor.should_stop(); ++j) {
        KnapsackSubproblem subproblem;
        for (size_t item = 0; item < n; ++item) subproblem.add(model.window(item, j), model.limits[item]);
        Incumbent part = subproblem.solve(model, model.problem.demand[j], model.problem.capacity[j], monitor);
        if (!part.found() && part.closed()) return incumbent.close();
        if (!part.found()) break;
        for (size_t item = 0; item < n; ++item) {
            joined.selected[item * m + j] = part.solution().selected[item];
            joined.quantities[item * m + j] = part.solution().quantities[item];
        }
        bound.add(part.bound());
        optimal &= part.optimal();
    }
    const Verdict verdict = check(model.problem, joined.selected.data(), joined.quantities.data());
    if (verdict.fault) return;
    incumbent.offer(std::move(joined), verdict.cost);
    if (j == m) incumbent.raise_bound(optimal ? infinity : bound.lower());
}

}  // namespace coverpack::assignment
