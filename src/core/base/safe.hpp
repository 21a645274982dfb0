// Safe bounds: every margin for rounding in the core comes from here.
//
// A search may steer by any float, but it may only drop solutions on a number that errs to the safe side.
// One operation on doubles is off by at most u = 2^-53 of its result. So a sum of products in which no term
// passes through more than k operations is off by at most k u / (1 - k u) times its size, the sum of the
// terms' magnitudes. That holds in any order of summing, and fusing a multiply-add only saves an operation.
// The margin here is 2 k u times the size. Its second half pays for the rounding of the size, of the margin
// and of applying it. Underflow loses nothing in a sum or in a product with a whole number; other results
// must be 0 or above 1e-300 in size. An infinite value stays as it is.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>

#include "base/money.hpp"

namespace coverpack::safe {

// Whether sums and products of whole numbers are exact, given their size as worked out in doubles.
inline bool is_exact(double size) { return size < 0x1p53; }

// More than the error of a value of this size, none of whose terms took more than `operations` roundings.
// For a plain sum of n products, n is enough.
inline double error(double size, double operations) {
    return std::min(operations * 0x1p-52 * size, std::numeric_limits<double>::max());
}

// More operations than any sum over the items takes, for where a margin of a millionth costs nothing.
inline constexpr double any_count = 0x1p32;

// At most, and at least, the true value.
inline double lower(double value, double size, double operations) { return value - error(size, operations); }
inline double upper(double value, double size, double operations) { return value + error(size, operations); }

// The same where nothing cancels, as in a product or a sum of terms of one sign.
inline double lower(double value, double operations) { return lower(value, std::abs(value), operations); }
inline double upper(double value, double operations) { return upper(value, std::abs(value), operations); }

// At most, and at least, a + b. Each of the two may carry a rounding of its own.
inline double lower_sum(double a, double b) { return lower(a + b, std::abs(a) + std::abs(b), 2); }
inline double upper_sum(double a, double b) { return upper(a + b, std::abs(a) + std::abs(b), 2); }

// The neighbouring doubles, which enclose the true result of one operation.
inline double below(double value) { return value == infinity ? value : std::nextafter(value, -infinity); }
inline double above(double value) { return -below(-value); }

// Lifts a lower bound to the next multiple of a whole step, where that can be done exactly. 0 is no step.
inline double round_up(double bound, double step) {
    if (step == 0 || !is_exact(2 * std::abs(bound))) return bound;
    const auto next = static_cast<int64_t>(std::ceil(bound)), size = static_cast<int64_t>(step);
    return static_cast<double>(next + (size - next % size) % size);
}

// A sum that keeps track of its own error: each addition is off by at most u of the partial sum.
// A term may carry two roundings of its own, if nothing cancelled in them.
class Sum {
  public:
    void add(double term) {
        sum_ += term;
        size_ += std::abs(sum_) + 2 * std::abs(term);
    }

    double lower() const { return safe::lower(sum_, size_, 1); }
    double upper() const { return safe::upper(sum_, size_, 1); }

  private:
    double sum_ = 0, size_ = 0;
};

// For long sums, and those that cancel. It holds what each addition loses in a second double, so
// only the sum of those losses is rounded. It takes its terms as exact.
class PreciseSum {
  public:
    void add(double term) {
        const DoubleDouble sum = DoubleDouble::sum(high_, term);
        add_loss(sum.low);
        high_ = sum.high;
    }

    void add_product(double a, double b) {
        const DoubleDouble product = DoubleDouble::product(a, b);
        add_loss(product.low);
        add(product.high);
    }

    void add_product(double a, Int128 b) {
        for (; b >= 1LL << 53 || b <= -(1LL << 53); b /= 1LL << 53, a *= 0x1p53)
            add_product(a, static_cast<double>(static_cast<int64_t>(b % (1LL << 53))));
        add_product(a, static_cast<double>(static_cast<int64_t>(b)));
    }

    // Adds no more than the amount.
    void add(const Money& money) {
        add_product(1, money.whole_part());
        add(safe::lower(money.rest(), 2));
    }

    double lower() const {
        PreciseSum total;
        total.high_ = high_;
        total.add(safe::lower(low_, size_, 1));
        return total.low_ < 0 ? below(total.high_) : total.high_;
    }

    // At least `limit` less the sum.
    double room_below(double limit) const {
        PreciseSum excess = *this;
        excess.add(-limit);
        return -excess.lower();
    }

  private:
    void add_loss(double loss) {
        low_ += loss;
        size_ += std::abs(low_);
    }

    double high_ = 0, low_ = 0, size_ = 0;
};

}  // namespace coverpack::safe
