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

// Runs a search likewise, and returns what `solve` in _core.pyi describes.
nb::tuple run_search(Incumbent& incumbent, double time_limit, size_t memory_limit, size_t threads,
                     nb::handle progress, const std::function<void(Monitor&)>& search);

}  // namespace coverpack::bindings
