#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "base/parallel.hpp"

namespace coverpack::assignment {

// Unwinds the search once the monitor has stopped the run.
struct Stopped {};

// Counts one thread's work, in units of a few nanoseconds. Sharing out work by this count, and not by the
// clock, makes every run take the same path.
class WorkCounter {
  public:
    // `threads` is how many it may use itself: one, if it runs beside others.
    WorkCounter(Monitor& monitor, size_t threads) : monitor_(&monitor), threads_(threads) {}

    void spend(uint64_t work) {
        spent_ += work;
        if (spent_ < next_look_) return;
        next_look_ = spent_ + work_between_looks;
        if (monitor_->should_stop()) throw Stopped{};
    }

    // Calls task(index) for each index below count. The tasks are independent, and take `work` in all.
    template <class Task>
    void share(size_t count, uint64_t work, Task task) {
        if (threads_ == 1 || work < work_worth_threads) {
            for (size_t index = 0; index < count; ++index) task(index), spend(work / count);
            return;
        }
        for_each_task(count, *monitor_, [&](size_t index, size_t) {
            if (monitor_->should_stop()) throw Stopped{};
            task(index);
        });
        spend(work / count * count);
    }

    uint64_t spent() const { return spent_; }
    Monitor& monitor() const { return *monitor_; }

  private:
    static constexpr uint64_t work_between_looks = 20'000, work_worth_threads = 100'000;

    Monitor* monitor_;
    size_t threads_;
    uint64_t spent_ = 0, next_look_ = 0;
};

// A sort that the monitor can stop.
template <class Value, class Less>
void sort(std::vector<Value>& values, WorkCounter& effort, Less less) {
    std::sort(values.begin(), values.end(), [&](const Value& a, const Value& b) {
        effort.spend(1);
        return less(a, b);
    });
}

}  // namespace coverpack::assignment
