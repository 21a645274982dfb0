#include "engine.hpp"

#include <new>

#include "selection/solve.hpp"

#if __has_include("assignment/solve.hpp")
#include "assignment/solve.hpp"
#define HAS_ASSIGNMENT
#endif
#if __has_include("single/solve.hpp")
#include "single/solve.hpp"
#define HAS_SINGLE
#endif

namespace coverpack {

void solve([[maybe_unused]] const Problem& problem, [[maybe_unused]] Incumbent& incumbent, Monitor& monitor) {
    try {
#ifdef HAS_ASSIGNMENT
        if (problem.is_assignment()) return assignment::solve(problem, incumbent, monitor);
#endif
#ifdef HAS_SINGLE
        if (problem.m == 1 && !problem.windows && !problem.limits_count())
            single::solve(problem, incumbent, monitor);
#endif
        if (!problem.is_assignment() && !incumbent.closed() && !monitor.stopped()) selection::solve(problem, incumbent, monitor);
    } catch (const std::bad_alloc&) {
        monitor.stop(Stop::memory_limit);
    }
}

}  // namespace coverpack
