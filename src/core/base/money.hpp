#pragma once

#include <cmath>
#include <cstdint>
#include <limits>

namespace coverpack {

using Int128 = __int128;

inline constexpr double infinity = std::numeric_limits<double>::infinity();

// A whole number that is held in a double, below 2^63.
inline Int128 whole(double value) { return static_cast<int64_t>(value); }

// A sum of prices times quantities. Whole prices add up exactly; others in extended precision.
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
            rest_ += static_cast<long double>(price) * quantity;
        }
    }

    Money& operator+=(const Money& other) {
        whole_ += other.whole_;
        rest_ += other.rest_;
        return *this;
    }

    bool operator<(const Money& other) const {
        return static_cast<long double>(whole_ - other.whole_) + (rest_ - other.rest_) < 0;
    }

    Int128 whole_part() const { return whole_; }
    double rest() const { return static_cast<double>(rest_); }
    double nearest() const { return static_cast<double>(static_cast<long double>(whole_) + rest_); }

  private:
    Int128 whole_ = 0;
    long double rest_ = 0;
};

}  // namespace coverpack
