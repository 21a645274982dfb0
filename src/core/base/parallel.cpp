#include "base/parallel.hpp"

#include <atomic>
#include <chrono>
#include <future>
#include <system_error>

namespace coverpack {

void for_each_task(size_t count, Monitor& monitor, const std::function<void(size_t, size_t)>& task,
                   size_t most_workers) {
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
