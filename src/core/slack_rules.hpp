// A rule that does not bind should not shut a faster search out. So the problem is first solved without it:
// that gives a bound, and a solution of it that meets the rule anyway is a solution.
//
// The search runs twice. The first run ends at any solution, which tells at little cost whether the rule is
// likely to bind. Only if it holds does the second run go to the end.
#pragma once

#include "base/incumbent.hpp"
#include "base/statistics.hpp"

namespace coverpack {

// `solve(incumbent)` searches without the rules, and `holds(solution)` says whether they are met.
template <class Solve, class Holds>
void solve_without_rules(Incumbent& incumbent, const Monitor& monitor, Solve solve, Holds holds) {
    const auto keeps_to_rules = [&](Incumbent trial) {
        const Method finder = monitor.statistics().found_by;
        solve(trial);
        const bool is_better = trial.found() && incumbent.improved_by(trial.cost());
        const bool is_kept = !is_better || holds(trial.solution());
        if (is_better && is_kept)
            incumbent.offer(std::move(trial.solution()), trial.cost());
        else
            monitor.statistics().found_by = finder;
        incumbent.raise_bound(trial.bound());
        return is_kept && trial.closed();
    };
    constexpr double any_gap = 1e6;
    if (!keeps_to_rules(Incumbent(any_gap, incumbent.step())) || incumbent.closed()) return;
    Incumbent trial = incumbent;
    trial.solution() = {};  // it is not in the terms of the search
    if (keeps_to_rules(std::move(trial))) incumbent.close();
}

}  // namespace coverpack
