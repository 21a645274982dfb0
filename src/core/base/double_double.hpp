// Arithmetic with about twice a double's digits, the same on all processors. It rests on two identities: what
// rounding takes from a sum (Knuth) or from a product (Dekker) is itself a double, and can be worked out.
#pragma once

#include <cmath>
#include <cstdint>

namespace coverpack {

using Int128 = __int128;

// The number high + low, where `high` is the nearest double. An infinite number has no low part.
struct DoubleDouble {
    double high = 0, low = 0;

    static DoubleDouble sum(double a, double b) {
        const double rounded = a + b, taken = rounded - a;
        return {rounded, std::isfinite(rounded) ? (a - (rounded - taken)) + (b - taken) : 0};
    }

    static DoubleDouble product(double a, double b) {
        // Through memory, so that no compiler can fuse the product into a later sum and skip its rounding.
        const volatile double stored = a * b;
        const double rounded = stored;
        return {rounded, std::isfinite(rounded) ? std::fma(a, b, -rounded) : 0};
    }

    // Exact up to 2^106 in size.
    static DoubleDouble of(Int128 whole) {
        const auto rounded = static_cast<double>(whole);
        return {rounded, static_cast<double>(whole - static_cast<Int128>(rounded))};
    }

    // Off by less than 2^-104 of the result, also where the terms cancel (Joldes, Muller and Popescu).
    friend DoubleDouble operator+(const DoubleDouble& a, const DoubleDouble& b) {
        const DoubleDouble highs = sum(a.high, b.high), lows = sum(a.low, b.low);
        const DoubleDouble most = sum(highs.high, highs.low + lows.high);
        return sum(most.high, most.low + lows.low);
    }

    DoubleDouble operator-() const { return {-high, -low}; }
    friend DoubleDouble operator-(const DoubleDouble& a, const DoubleDouble& b) { return a + -b; }
};

}  // namespace coverpack
