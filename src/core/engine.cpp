#include "engine.hpp"

#include <new>
#include <stdexcept>

#include "assignment/solve.hpp"
#include "base/statistics.hpp"
#include "base/work_counter.hpp"
#include "bids/bounds.hpp"
#include "bids/cells.hpp"
#include "bids/copies.hpp"
#include "bids/presolve.hpp"
#include "general/solve.hpp"
#include "knapsack/solve.hpp"
#include "quotas/solve.hpp"
#include "selection/solve.hpp"
#include "supplier/solve.hpp"
#include "tender/solve.hpp"

namespace coverpack {
namespace {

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

void solve_by_cell(const Problem& problem, Incumbent& incumbent, Monitor& monitor) {
    run_until_stopped(monitor, [&] {
        if (problem.is_assignment()) return assignment::solve(problem, incumbent, monitor);
        if (problem.m == 1 && !problem.windows && !problem.limits_count())
            knapsack::solve(problem, incumbent, monitor);
        // The general search also takes over when the dynamic programme has run out of memory.
        if (!incumbent.closed() && !monitor.stopped()) selection::solve(problem, incumbent, monitor);
    });
    incumbent.solution();  // writes it out while the problem is still there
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

// Takes a presolved problem to the most special search that can state it.
void solve_by_bid(const BidProblem& problem, Incumbent& incumbent, Monitor& monitor) {
    if (monitor.settings().forces(Method::integer_program))
        return general::solve(problem, incumbent, monitor);
    if (tender::suits(problem, monitor.settings()) && tender::solve(problem, incumbent, monitor)) return;
    if (fits_cells(problem)) {
        solve_by_cell(CellProblem(problem), incumbent, monitor);
        if (incumbent.found()) gather_by_bid(problem, incumbent.solution());
        return;
    }
    if (can_bundle(problem) && starts(Method::copies, monitor, problem.dimensions() == 1)) {
        const Bundles bundles(problem);
        solve_by_bid(bundles.problem, incumbent, monitor);
        if (incumbent.found()) bundles.count_copies(problem, incumbent.solution());
        return;
    }
    if (supplier::applies(problem) && supplier::solve(problem, incumbent, monitor)) return;
    quotas::solve(problem, incumbent, monitor);
    if (!incumbent.closed() && !monitor.stopped()) general::solve(problem, incumbent, monitor);
}

}  // namespace

void solve(const Problem& problem, Incumbent& incumbent, Monitor& monitor) {
    if (incumbent.closed()) return;
    if (tender::suits(problem, monitor.settings()) && solve_as_tender(problem, incumbent, monitor)) return;
    solve_by_cell(problem, incumbent, monitor);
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
