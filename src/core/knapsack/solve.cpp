#include "knapsack/solve.hpp"

#include "base/statistics.hpp"
#include "knapsack/expanding_core.hpp"
#include "knapsack/giant_branching.hpp"

namespace coverpack::knapsack {
namespace {

// Nothing tells beforehand whether a tree or the cores will be quicker, so they take turns. The tree gets
// twice the work of the cores at first. In a long run its work grows only as the root of theirs.
void run_in_turns(const Problem& problem, const GreedyRelaxation& relaxation, DeltaIncumbent& delta,
                  Incumbent& incumbent, WorkCounter& effort) {
    Monitor& monitor = effort.monitor();
    const uint64_t start = effort.spent();
    ExpandingCore cores(problem, relaxation, delta, effort);
    if (!cores.begin()) return;

    std::optional<GiantBranching> tree;
    Pause pause;
    pause.due = monitor.settings().forces(Method::giant_branching) ? 0 : start + 4000 + 3 * problem.n;
    pause.action = [&] {
        const uint64_t work = effort.spent() - start;
        pause.due = effort.spent() + work / 2;
        if (!tree) {
            const std::optional<size_t> item = find_split(problem, relaxation, cores.candidates());
            const bool is_due = item && is_giant(problem, *item, cores.candidates());
            if (!starts(Method::giant_branching, monitor, is_due)) return;
            tree.emplace(problem, incumbent, monitor);
        }
        const double share = std::min(2.0 * work, std::sqrt(1e4 * (problem.n + 500) * work));
        tree->run_until(10 * problem.n + static_cast<uint64_t>(share));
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
    run_in_turns(problem, *relaxation, delta, incumbent, effort);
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
