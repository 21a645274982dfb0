#pragma once

#include <algorithm>
#include <memory>
#include <utility>

#include "base/monitor.hpp"

namespace coverpack::knapsack {

// Thrown to leave the search from any depth. The incumbent and its bound stay valid.
struct GiveUp {};

// Counts work and memory. Choices that depend on effort read the work, not the clock, so runs repeat.
class WorkCounter {
  public:
    // Work between two looks at the clock. One unit takes a few nanoseconds.
    static constexpr size_t stride = 1 << 15;

    explicit WorkCounter(Monitor& monitor) : monitor_(monitor) {}

    size_t work() const { return work_; }
    void spend(size_t work) {
        work_ += work;
        if (work_ < next_look_) return;
        next_look_ = work_ + stride;
        if (monitor_.should_stop()) throw GiveUp{};
    }

    // A comparison that lets a long sort or selection be stopped.
    template <class Less>
    auto metered(Less less) {
        return [this, less](const auto& left, const auto& right) {
            spend(1);
            return less(left, right);
        };
    }

    void claim(size_t bytes) {
        if (bytes > std::max(monitor_.memory_limit(), least_memory) - bytes_) throw GiveUp{};
        bytes_ += bytes;
    }
    void release(size_t bytes) { bytes_ -= bytes; }

  private:
    // Enough for the first core, so that any limit leaves a solution.
    static constexpr size_t least_memory = 1 << 18;

    Monitor& monitor_;
    size_t work_ = 0, next_look_ = stride, bytes_ = 0;
};

// Uninitialised storage that counts against the memory limit.
template <class T>
class Buffer {
  public:
    explicit Buffer(WorkCounter& effort) : values_(nullptr, Release{&effort, 0}) {}

    T* data() const { return values_.get(); }
    T& operator[](size_t index) const { return values_[index]; }

    // Makes room for `count` values. It may lose those that were held.
    void prepare(size_t count) {
        Release& held = values_.get_deleter();
        if (count <= held.count) return;
        values_.reset();
        held.count = 0;
        // Room to grow saves allocations, but must not use up the limit.
        count += std::min(count + 256, std::max<size_t>(count / 4, 1 << 16));
        held.effort->claim(count * sizeof(T));
        values_.reset(new T[count]);
        held.count = count;
    }

  private:
    struct Release {
        WorkCounter* effort;
        size_t count;
        void operator()(T* values) const {
            delete[] values;
            effort->release(count * sizeof(T));
        }
    };
    std::unique_ptr<T[], Release> values_;
};

}  // namespace coverpack::knapsack
