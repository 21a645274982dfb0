#pragma once

#include <cmath>
#include <limits>

namespace coverpack::assignment {

// A sum that is never above the true one. Each term may carry two roundings of its own.
class LowerSum {
  public:
    void add(long double term) {
        sum_ += term;
        size_ += std::abs(term) + std::abs(sum_);
    }

    long double value() const { return sum_ - size_ * std::numeric_limits<long double>::epsilon(); }

  private:
    long double sum_ = 0, size_ = 0;
};

// The nearest double that is not above the value.
inline double rounded_down(long double value) {
    const auto nearest = static_cast<double>(value);
    return nearest > value ? std::nextafter(nearest, -std::numeric_limits<double>::infinity()) : nearest;
}

}  // namespace coverpack::assignment
