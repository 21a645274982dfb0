#pragma once

#include <functional>

#include "base/check.hpp"
#include "base/incumbent.hpp"
#include "base/monitor.hpp"
#include "convert.hpp"

namespace coverpack::bindings {

// Runs work(monitor) without the GIL, under the settings in force. The monitor's heartbeat calls `tick`.
// What that raises ends the work, and is raised again here.
void watch(nb::handle tick, double time_limit, const std::function<void(Monitor&)>& work);

// Hands the incumbent the cost and the bound of a `_Start` (see _core.pyi), unless that is None. `check`
// gives the verdict on a solution with as many switches and quantities as the problem has.
void begin_with(nb::handle start, size_t switches, size_t quantities, Incumbent& incumbent,
                const std::function<Verdict(const Solution&)>& check);

struct SolutionArrays {
    nb::object selected = nb::none(), quantities = nb::none();
};

SolutionArrays to_arrays(const Solution& solution);

// Runs a search likewise, and returns what `solve` in _core.pyi describes. `write` makes the arrays.
nb::tuple run_search(Incumbent& incumbent, double time_limit, size_t memory_limit, size_t threads,
                     nb::handle progress, const std::function<void(Monitor&)>& search,
                     const std::function<SolutionArrays(const Solution&)>& write = to_arrays);

}  // namespace coverpack::bindings
