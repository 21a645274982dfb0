#include "engine.hpp"

#include <new>
#include <stdexcept>

#include "assignment/solve.hpp"
#include "base/statistics.hpp"
#include "base/work_counter.hpp"
#include "bids/bounds.hpp"
#include "bids/cells.hpp"
#include "bids/check.hpp"
#include "bids/copies.hpp"
#include "bids/presolve.hpp"
#include "cells/idle_dimensions.hpp"
#include "cells/merged_windows.hpp"
#include "cells/window_choices.hpp"
#include "general/solve.hpp"
#include "knapsack/solve.hpp"
#include "quotas/solve.hpp"
#include "selection/solve.hpp"
#include "slack_rules.hpp"
#include "supplier/solve.hpp"
#include "tender/solve.hpp"

namespace coverpack {
namespace {

constexpr size_t most_window_choices = 6;

template <class Search>
void run_until_stopped(Monitor& monitor, Search search) {
    try {
        search();
    } catch (const Stopped&) {
        // The monitor knows why.
    } catch (const std::bad_alloc&) {
        monitor.stop(Stop::memory_limit);
    }
}

// Runs a search that may leave its best solution unwritten, and writes it while the problem is still there.
void run_search(void (&search)(const Problem&, Incumbent&, Monitor&), const Problem& problem,
                Incumbent& incumbent, Monitor& monitor) {
    if (incumbent.closed() || monitor.stopped()) return;
    run_until_stopped(monitor, [&] { search(problem, incumbent, monitor); });
    incumbent.solution();
}

// The dynamic programme cannot count items, so a limit on their number is left out while it is slack.
void solve_as_knapsack(const Problem& problem, Incumbent& incumbent, Monitor& monitor) {
    if (!problem.limits_count()) return run_search(knapsack::solve, problem, incumbent, monitor);
    if (!starts(Method::slack_rules, monitor)) return;
    Problem relaxed = problem;
    relaxed.min_selected = 0, relaxed.max_selected = problem.n;
    solve_without_rules(
        incumbent, monitor, [&](Incumbent& trial) { run_search(knapsack::solve, relaxed, trial, monitor); },
        [&](const Solution& found) {
            return !check(problem, found.selected.data(), found.quantities.data()).fault;
        });
}

// Nor can it choose among windows, so it runs once for each choice, if there are few.
void solve_each_choice(const Problem& problem, Incumbent& incumbent, Monitor& monitor) {
    const size_t choices = WindowChoice::count(problem, most_window_choices);
    if (choices == 0 || !starts(Method::window_choices, monitor)) return;
    double bound = infinity;
    bool is_closed = true;
    for (size_t number = 0; number < choices; ++number) {
        Incumbent trial = incumbent;
        solve_as_knapsack(WindowChoice(problem, number), trial, monitor);
        if (trial.found()) incumbent.offer(std::move(trial.solution()), trial.cost());
        bound = std::min(bound, trial.bound());
        is_closed &= trial.closed();
    }
    monitor.statistics().root_bound = std::min(monitor.statistics().root_bound, bound);
    incumbent.raise_bound(is_closed ? infinity : bound);
}

// The search for a few dimensions also takes over what the dynamic programme has left open.
void solve_few_dimensions(const Problem& problem, Incumbent& incumbent, Monitor& monitor) {
    if (problem.m == 1)
        (problem.windows ? solve_each_choice : solve_as_knapsack)(problem, incumbent, monitor);
    run_search(selection::solve, problem, incumbent, monitor);
}

// False if the search for tenders has declined the problem.
bool solve_as_tender(const Problem& problem, Incumbent& incumbent, Monitor& monitor) {
    bool is_taken = true;
    run_until_stopped(monitor, [&] {
        const BidProblem bids = bids_of(problem);
        run_until_stopped(monitor, [&] { is_taken = tender::solve(bids, incumbent, monitor); });
        if (is_taken && incumbent.found()) spread_over_cells(bids, incumbent.solution());
    });
    return is_taken;
}

// Chooses the search by what is left once the idle dimensions and windows are gone.
void solve_by_cell(const Problem& problem, Incumbent& incumbent, Monitor& monitor) {
    if (const DimensionRoles roles(problem); !roles.are_all_needed()) {
        const NeededDimensions needed(problem, roles);
        solve_by_cell(needed, incumbent, monitor);
        return needed.restore(incumbent.solution());
    }
    if (tender::suits(problem, monitor.settings()) && solve_as_tender(problem, incumbent, monitor)) return;
    if (!MergedWindows::helps(problem)) return solve_few_dimensions(problem, incumbent, monitor);
    const MergedWindows merged(problem);
    solve_few_dimensions(merged, incumbent, monitor);
    monitor.statistics().removed_windows += merged.removed;
}

// Whether it is easy to find some solution: nothing has to be met, or nothing limits.
bool is_one_sided(const BidProblem& problem) {
    const auto all_are = [](const std::vector<double>& totals, double value) {
        return std::count(totals.begin(), totals.end(), value) == static_cast<ptrdiff_t>(totals.size());
    };
    return all_are(problem.demand, 0) || all_are(problem.capacity, infinity);
}

// Leaves out the rules that the view by cell cannot state, if they are few enough to be slack together.
void solve_relaxed_by_cell(const BidProblem& problem, Incumbent& incumbent, Monitor& monitor) {
    const auto is_equation = [](const Row& row) { return row.at_least == row.at_most; };
    const bool is_due = rules_beyond_cells(problem) <= 2 + problem.items.size() / 20 &&
                        is_one_sided(problem) &&
                        std::count_if(problem.rows.begin(), problem.rows.end(), is_equation) <= 1;
    if (!items_fit_cells(problem) || !starts(Method::slack_rules, monitor, is_due)) return;
    const CellProblem cells(problem);
    const auto solve = [&](Incumbent& trial) {
        solve_by_cell(cells, trial, monitor);
        gather_by_bid(problem, trial.solution());
    };
    solve_without_rules(incumbent, monitor, solve, [&](Solution& found) {
        found.counts.assign(found.selected.begin(), found.selected.end());
        return !check(problem, found.counts.data(), found.quantities.data()).fault;
    });
}

// In several dimensions, bundles make many ties, so they pay only where few items have a count.
bool suits_bundles(const BidProblem& problem) {
    const auto has_count = [](const Item& item) { return item.max_count > 1; };
    const auto counted =
        static_cast<size_t>(std::count_if(problem.items.begin(), problem.items.end(), has_count));
    return problem.dimensions() == 1 || 16 * counted <= problem.items.size();
}

// Takes a presolved problem to the most special search that can state it.
void solve_by_bid(const BidProblem& problem, Incumbent& incumbent, Monitor& monitor) {
    if (monitor.settings().forces(Method::integer_program))
        return general::solve(problem, incumbent, monitor);
    const bool is_tender = tender::suits(problem, monitor.settings());
    if (is_tender && tender::solve(problem, incumbent, monitor)) return;
    if (items_fit_cells(problem) && rules_beyond_cells(problem) == 0) {
        solve_by_cell(CellProblem(problem), incumbent, monitor);
        return gather_by_bid(problem, incumbent.solution());
    }
    if (can_bundle(problem) && starts(Method::copies, monitor, suits_bundles(problem))) {
        const Bundles bundles(problem);
        solve_by_bid(bundles.problem, incumbent, monitor);
        if (incumbent.found()) bundles.count_copies(problem, incumbent.solution());
        return;
    }
    if (supplier::applies(problem) &&
        monitor.settings().wants(Method::supplier_decomposition,
                                 !is_tender || !quotas::suits(problem, monitor)) &&
        supplier::solve(problem, incumbent, monitor))
        return;
    if (!is_tender) solve_relaxed_by_cell(problem, incumbent, monitor);
    if (!incumbent.closed() && !monitor.stopped()) quotas::solve(problem, incumbent, monitor);
    if (!incumbent.closed() && !monitor.stopped()) general::solve(problem, incumbent, monitor);
}

}  // namespace

void solve(const Problem& problem, Incumbent& incumbent, Monitor& monitor) {
    if (incumbent.closed()) return;
    if (problem.is_assignment()) return run_search(assignment::solve, problem, incumbent, monitor);
    run_until_stopped(monitor, [&] { solve_by_cell(problem, incumbent, monitor); });
}

void solve(const BidProblem& problem, Incumbent& incumbent, Monitor& monitor) {
    if (incumbent.closed()) return;
    run_until_stopped(monitor, [&] {
        monitor.statistics().ran(monitor.statistics().proved_by = Method::presolve);
        const Presolved presolved = presolve(problem);
        if (presolved.is_impossible)
            incumbent.close();
        else
            run_until_stopped(monitor, [&] { solve_by_bid(presolved.problem, incumbent, monitor); });
        if (incumbent.found() ? presolved.ending != Ending::bounded && is_far_out(incumbent.solution())
                              : presolved.ending == Ending::cramped && incumbent.closed()) {
            throw std::invalid_argument(
                "the problem is unbounded, or its optimum has a count or a quantity above 2e15 steps: "
                "give a finite `max_count`, `upper` or `capacity`");
        }
    });
}

}  // namespace coverpack
