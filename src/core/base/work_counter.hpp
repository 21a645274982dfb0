#pragma once

#include <cstdint>

#include "base/parallel.hpp"

namespace coverpack {

// Unwinds a search once the monitor has stopped the run. The incumbent and its bound stay valid.
struct Stopped {};

// Counts one thread's work, and asks the monitor now and then whether to stop. A search that shares out its
// effort by this count, and not by the clock, takes the same path on every run.
class WorkCounter {
  public:
    // `threads` is how many it may use itself: one, if it runs beside others. The default `stride`, the
    // work between two looks at the clock, suits units of a few nanoseconds.
    explicit WorkCounter(Monitor& monitor, size_t threads = 1, uint64_t stride = 20'000)
        : monitor_(&monitor), threads_(threads), stride_(stride), next_look_(stride) {}

    uint64_t spent() const { return spent_; }
    Monitor& monitor() const { return *monitor_; }

    void count(uint64_t work) { spent_ += work; }

    // Counts work; false if the run is to stop.
    bool proceed(uint64_t work) {
        spent_ += work;
        if (spent_ < next_look_) return true;
        if (monitor_->should_stop()) return false;
        next_look_ = spent_ + stride_;
        return true;
    }

    // The same, but it throws `Stopped`. Not for use within COVERPACK_VECTORISED.
    void spend(uint64_t work) {
        if (!proceed(work)) throw Stopped{};
    }

    // A comparison that lets a long sort or selection be stopped.
    template <class Less>
    auto metered(Less less) {
        return [this, less](const auto& left, const auto& right) {
            spend(1);
            return less(left, right);
        };
    }

    // Calls task(index) for each index below count. The tasks are independent, and take `work` in all.
    template <class Task>
    void share(size_t count, uint64_t work, Task task) {
        if (threads_ == 1 || work < 5 * stride_) {
            for (size_t index = 0; index < count; ++index) task(index), spend(work / count);
            return;
        }
        for_each_task(count, *monitor_, [&](size_t index, size_t) {
            if (monitor_->should_stop()) throw Stopped{};
            task(index);
        });
        spend(work / count * count);
    }

  private:
    Monitor* monitor_;
    size_t threads_;
    uint64_t stride_, next_look_, spent_ = 0;
};

}  // namespace coverpack
