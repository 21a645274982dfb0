#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace coverpack::general {

// A list for each index, all in one block.
template <class T>
class Lists {
  public:
    struct View {
        const T *first, *stop;
        const T* begin() const { return first; }
        const T* end() const { return stop; }
        size_t size() const { return static_cast<size_t>(stop - first); }
    };

    Lists() = default;

    // `visit` is called twice, with a function that takes an index and a value for its list.
    template <class Visit>
    Lists(size_t count, Visit visit) : start_(count + 2) {
        visit([&](size_t index, const T&) { ++start_[index + 2]; });
        for (size_t index = 2; index < start_.size(); ++index) start_[index] += start_[index - 1];
        values_.resize(start_.back());
        visit([&](size_t index, const T& value) { values_[start_[index + 1]++] = value; });
    }

    View operator[](size_t index) const {
        return {values_.data() + start_[index], values_.data() + start_[index + 1]};
    }

  private:
    std::vector<uint32_t> start_;
    std::vector<T> values_;
};

}  // namespace coverpack::general
