#include "knapsack/solve.hpp"

#include "base/statistics.hpp"
#include "knapsack/expanding_core.hpp"
#include "knapsack/giant_branching.hpp"

namespace coverpack::knapsack {
namespace {

// Nothing tells beforehand whether a tree or the cores will be quicker, so they take turns. The tree's work
// grows as the root of the cores': it has most of the first milliseconds, and little of a long run.
void take_turns(const Problem& problem, const GreedyRelaxation& relaxation, ExpandingCore& cores,
                Incumbent& incumbent, WorkCounter& effort) {
    Monitor& monitor = effort.monitor();
    std::optional<GiantBranching> tree;
    Pause pause;
    const uint64_t start = effort.spent();
    pause.due = monitor.settings().forces(Method::giant_branching) ? 0 : start + 10'000 + 2 * problem.n;
    pause.action = [&] {
        const uint64_t work = effort.spent() - start;
        pause.due = effort.spent() + work / 2;
        if (!tree) {
            const std::optional<size_t> item = find_split(problem, relaxation, cores.candidates());
            const bool is_due = item && is_giant(problem, *item, cores.candidates());
            if (!starts(Method::giant_branching, monitor, is_due)) return;
            tree.emplace(problem, incumbent, monitor);
        }
        tree->run_until(static_cast<uint64_t>(std::sqrt(1e4 * (problem.n + 500) * (work + 1))));
    };
    cores.finish(pause);
}

void search_all(const Problem& problem, Incumbent& incumbent, Monitor& monitor) {
    Statistics& statistics = monitor.statistics();
    statistics.ran(Method::presolve), statistics.ran(Method::relaxation);
    WorkCounter effort(monitor);
    const std::optional<GreedyRelaxation> relaxation = relax(problem, effort);
    statistics.root_bound = relaxation ? relaxation->bound : infinity;
    statistics.proved_by = Method::relaxation;
    if (!relaxation) return incumbent.close();
    statistics.removed_items = relaxation->pinned, statistics.removed_windows = relaxation->unusable;
    DeltaIncumbent delta(problem, *relaxation, infinity, incumbent);
    ExpandingCore cores(problem, *relaxation, delta, effort);
    if (cores.begin()) take_turns(problem, *relaxation, cores, incumbent, effort);
}

}  // namespace

void solve(const Problem& problem, Incumbent& incumbent, Monitor& monitor) {
    if (!monitor.settings().allows(Method::dynamic_programming)) return;
    try {
        search_all(problem, incumbent, monitor);
    } catch (const GiveUp&) {
        // The incumbent says how far the search got.
    } catch (const Stopped&) {
        // And the monitor says why.
    }
}

}  // namespace coverpack::knapsack
