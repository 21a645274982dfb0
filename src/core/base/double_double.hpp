// Arithmetic with about twice a double's digits, the same on all processors. It rests on two identities: what
// rounding takes from a sum (Knuth) or from a product (Dekker) is itself a double, and can be worked out.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>

namespace coverpack {

using Int128 = __int128;

// a * b - rounded, where `rounded` is the double nearest to a * b, and all three are below 2^1023 in size.
// The halves have 26 bits, so every operation on them is exact, whether or not the compiler fuses it.
inline double product_error_by_halves(double a, double b, double rounded) {
    const auto upper_half = [](double value) {
        uint64_t bits;
        std::memcpy(&bits, &value, sizeof bits);
        bits = (bits + (1 << 26)) >> 27 << 27;
        std::memcpy(&value, &bits, sizeof bits);
        return value;
    };
    const double a_high = upper_half(a), a_low = a - a_high, b_high = upper_half(b), b_low = b - b_high;
    return a_high * b_high - rounded + a_high * b_low + a_low * b_high + a_low * b_low;
}

// a * b - part with one rounding, where `part` is a * b cut to fewer digits. Call this, and not std::fma.
inline double product_less(double a, double b, double part) {
#ifdef _WIN32  // mingw-w64's fma rounds more than once
    const volatile double stored = a * b;
    const double rounded = stored;
    return (rounded - part) + product_error_by_halves(a, b, rounded);
#else
    return std::fma(a, b, -part);
#endif
}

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
        return {rounded, std::isfinite(rounded) ? product_less(a, b, rounded) : 0};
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
