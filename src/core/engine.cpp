#include "engine.hpp"

#include <new>

#include "assignment/solve.hpp"
#include "base/work_counter.hpp"
#include "knapsack/solve.hpp"
#include "selection/solve.hpp"

namespace coverpack {

void solve(const Problem& problem, Incumbent& incumbent, Monitor& monitor) {
    try {
        if (problem.is_assignment()) return assignment::solve(problem, incumbent, monitor);
        if (problem.m == 1 && !problem.windows && !problem.limits_count())
            knapsack::solve(problem, incumbent, monitor);
        // The general search also takes over when the dynamic programme has run out of memory.
        if (!incumbent.closed() && !monitor.stopped()) selection::solve(problem, incumbent, monitor);
    } catch (const Stopped&) {
        // The monitor knows why.
    } catch (const std::bad_alloc&) {
        monitor.stop(Stop::memory_limit);
    }
}

}  // namespace coverpack
