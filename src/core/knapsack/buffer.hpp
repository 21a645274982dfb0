#pragma once

#include <algorithm>
#include <memory>

namespace coverpack::knapsack {

// Thrown when the states outgrow memory or their number types. The incumbent and its bound stay valid.
struct GiveUp {};

// Uninitialised storage that counts against the bytes that a search has left.
template <class T>
class Buffer {
  public:
    explicit Buffer(size_t& bytes_left) : values_(nullptr, Release{&bytes_left, 0}) {}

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
        if (count * sizeof(T) > *held.bytes_left) throw GiveUp{};
        values_.reset(new T[count]);
        *held.bytes_left -= count * sizeof(T);
        held.count = count;
    }

  private:
    struct Release {
        size_t* bytes_left;
        size_t count;
        void operator()(T* values) const {
            delete[] values;
            *bytes_left += count * sizeof(T);
        }
    };
    std::unique_ptr<T[], Release> values_;
};

}  // namespace coverpack::knapsack
