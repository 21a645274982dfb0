#pragma once

#include <cmath>
#include <cstdint>
#include <limits>

#include "base/double_double.hpp"

namespace coverpack {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

// A whole number that is held in a double, below 2^63.
inline Int128 whole(double value) { return static_cast<int64_t>(value); }

// A sum of prices times quantities. Whole prices add up exactly; others to about 31 digits.
class Money {
  public:
    Money() = default;
    explicit Money(Int128 amount) : whole_(amount) {}

    // The quantity is whole, and at most 2^53 in size.
    void add(double price, double quantity = 1) {
        const auto truncated = std::abs(price) < 0x1p62 ? static_cast<int64_t>(price) : 0;
        if (static_cast<double>(truncated) == price) {
            whole_ += truncated * whole(quantity);
        } else {
            rest_ = rest_ + DoubleDouble::product(price, quantity);
        }
    }

    Money& operator+=(const Money& other) {
        whole_ += other.whole_;
        if (other.rest_.high != 0) rest_ = rest_ + other.rest_;
        return *this;
    }

    bool operator<(const Money& other) const {
        if (rest_.high == 0 && other.rest_.high == 0) return whole_ < other.whole_;
        return (DoubleDouble::of(whole_ - other.whole_) + (rest_ - other.rest_)).high < 0;
    }

    Int128 whole_part() const { return whole_; }
    double rest() const { return rest_.high; }
    double nearest() const {
        return rest_.high == 0 ? static_cast<double>(whole_) : (DoubleDouble::of(whole_) + rest_).high;
    }

  private:
    Int128 whole_ = 0;
    DoubleDouble rest_;
};

}  // namespace coverpack
