#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <thread>

namespace coverpack {

enum class Stop { none, time_limit, memory_limit, interrupt };

enum class Method : uint8_t;
struct Settings;
struct Statistics;

// The limits, settings and statistics of one run. Every long loop asks it whether to stop.
class Monitor {
  public:
    // `heartbeat` is called every 20 ms or so, on this thread only, and returns false to interrupt.
    Monitor(double time_limit, size_t memory_limit, size_t threads, const Settings& settings,
            Statistics& statistics, std::function<bool()> heartbeat);

    // Reads the clock, about 25 ns. Call it from any thread, at least every few milliseconds.
    bool should_stop();

    void stop(Stop reason);
    Stop stopped_by() const { return reason_.load(std::memory_order_relaxed); }
    bool stopped() const { return stopped_by() != Stop::none; }

    // Bytes that a search may hold beyond a few copies of the problem.
    size_t memory_limit() const { return memory_limit_; }
    size_t threads() const { return threads_; }
    const Settings& settings() const { return settings_; }
    Statistics& statistics() const { return statistics_; }

  private:
    using Clock = std::chrono::steady_clock;
    static constexpr double heartbeat_seconds = 0.02;

    Clock::time_point started_ = Clock::now();
    std::thread::id owner_ = std::this_thread::get_id();
    double time_limit_, next_heartbeat_ = heartbeat_seconds;
    size_t memory_limit_, threads_;
    const Settings& settings_;
    Statistics& statistics_;
    std::function<bool()> heartbeat_;
    std::atomic<Stop> reason_{Stop::none};
};

}  // namespace coverpack
