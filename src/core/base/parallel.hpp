#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <exception>
#include <future>
#include <system_error>
#include <vector>

#include "base/monitor.hpp"

namespace coverpack {

// Calls task(index, worker) for each index below count, on up to monitor.threads() workers, and waits.
// The calling thread is worker 0 and keeps the heartbeat going, so no task may change the incumbent.
// For the same answer on every run, let a task's outcome depend on its index alone.
template <class Task>
void for_each_task(size_t count, Monitor& monitor, Task task, size_t most_workers = ~size_t{0}) {
    std::atomic<size_t> next{0};
    const auto work = [&](size_t worker) {
        for (size_t index = next++; index < count; index = next++) task(index, worker);
    };
    std::vector<std::future<void>> others;
    try {
        for (size_t worker = 1; worker < std::min({count, monitor.threads(), most_workers}); ++worker) {
            others.push_back(std::async(std::launch::async, work, worker));
        }
    } catch (const std::system_error&) {
        // The system has no more threads to give: those that started share the tasks.
    }
    work(0);
    for (auto& other : others) {
        while (other.wait_for(std::chrono::milliseconds(5)) != std::future_status::ready)
            monitor.should_stop();
        other.get();
    }
}

}  // namespace coverpack
