#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <vector>

#include "base/monitor.hpp"

namespace coverpack {

// Calls task(index, worker) for each index below count, on up to monitor.threads() workers, and waits.
// The calling thread is worker 0 and keeps the heartbeat going, so no task may change the incumbent.
// For the same answer on every run, let a task's outcome depend on its index alone.
void for_each_task(size_t count, Monitor& monitor, const std::function<void(size_t, size_t)>& task,
                   size_t most_workers = ~size_t{0});

}  // namespace coverpack
