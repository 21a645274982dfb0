#include "selection/context.hpp"

#include "base/check.hpp"
#include "base/statistics.hpp"
#include "selection/presolve/presolve.hpp"

namespace coverpack::selection {

// Writing a solution out takes a pass over all items, so it stays in its core's terms until it is needed.
void Context::offer(std::optional<Candidate> candidate, Method finder) const {
    if (!candidate) return;
    const Money cost = candidate->cost;
    COVERPACK_ASSERT(candidate->core->branch->bound <= safe::upper(cost.nearest(), 2));
    auto write = [&problem = problem, table = table, best = std::move(*candidate)] {
        Solution solution = expand(*table, best);
        postsolve(problem, solution);
        COVERPACK_ASSERT(!check(problem, solution.selected.data(), solution.quantities.data()).fault);
        return solution;
    };
    if (incumbent.offer(cost, std::move(write))) monitor.statistics().found_by = finder;
}

}  // namespace coverpack::selection
