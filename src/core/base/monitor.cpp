#include "base/monitor.hpp"

#include <utility>

namespace coverpack {

Monitor::Monitor(double time_limit, size_t memory_limit, size_t threads, const Settings& settings,
                 Statistics& statistics, std::function<bool()> heartbeat)
    : time_limit_(time_limit),
      memory_limit_(memory_limit),
      threads_(threads),
      settings_(settings),
      statistics_(statistics),
      heartbeat_(std::move(heartbeat)) {}

bool Monitor::should_stop() {
    if (stopped()) return true;
    const double seconds = std::chrono::duration<double>(Clock::now() - started_).count();
    if (seconds >= time_limit_) {
        stop(Stop::time_limit);
    } else if (std::this_thread::get_id() == owner_ && seconds >= next_heartbeat_) {
        next_heartbeat_ = seconds + heartbeat_seconds;
        if (!heartbeat_()) stop(Stop::interrupt);
    }
    return stopped();
}

void Monitor::stop(Stop reason) {
    Stop running = Stop::none;
    reason_.compare_exchange_strong(running, reason);
}

}  // namespace coverpack
