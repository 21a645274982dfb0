#include "quotas/solve.hpp"

#include <algorithm>
#include <new>

#include "base/work_counter.hpp"
#include "bids/check.hpp"
#include "tender/solve.hpp"

namespace coverpack::quotas {

// Limits on what several suppliers get together are often slack. The search for tenders cannot take them, but
// without them it gives a bound, and its solution is an optimum if it meets them anyway.
void solve(const BidProblem& problem, Incumbent& incumbent, Monitor& monitor) {
    const auto is_quota = [](const Row& row) { return row.measure >= Measure::quantity; };
    if (problem.dimensions() < problem.items.size() ||
        std::none_of(problem.rows.begin(), problem.rows.end(), is_quota))
        return;
    BidProblem relaxed = problem;
    relaxed.rows.erase(std::remove_if(relaxed.rows.begin(), relaxed.rows.end(), is_quota),
                       relaxed.rows.end());
    if (!tender::suits(relaxed, monitor.settings())) return;
    Incumbent trial = incumbent;
    try {
        tender::solve(relaxed, trial, monitor);
    } catch (const Stopped&) {
        // The monitor knows why.
    } catch (const std::bad_alloc&) {
        monitor.stop(Stop::memory_limit);
    }
    if (trial.found() && incumbent.improved_by(trial.cost())) {
        Solution& found = trial.solution();
        if (found.counts.empty()) found.counts.assign(found.selected.begin(), found.selected.end());
        if (check(problem, found.counts.data(), found.quantities.data()).fault)
            return incumbent.raise_bound(trial.bound());
    }
    incumbent = std::move(trial);
}

}  // namespace coverpack::quotas
