#include "engine.hpp"

#include <new>
#include <stdexcept>

#include "assignment/solve.hpp"
#include "base/work_counter.hpp"
#include "bids/cells.hpp"
#include "knapsack/solve.hpp"
#include "selection/solve.hpp"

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
}

}  // namespace

void solve(const Problem& problem, Incumbent& incumbent, Monitor& monitor) {
    solve_by_cell(problem, incumbent, monitor);
}

void solve(const BidProblem& problem, Incumbent& incumbent, Monitor& monitor) {
    run_until_stopped(monitor, [&] {
        if (!fits_cells(problem)) throw std::invalid_argument("no search takes these rules");
        solve_by_cell(CellProblem(problem), incumbent, monitor);
        if (incumbent.found()) gather_by_bid(problem, incumbent.solution());
    });
}

}  // namespace coverpack
