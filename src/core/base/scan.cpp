#include "base/scan.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "base/money.hpp"
#include "base/vectorised.hpp"

namespace coverpack {
namespace {

constexpr int most_decimals = 22;  // 10^22 is the last power of ten that a double holds exactly
// Up to here, neighbours on a decimal grid are different doubles, so a match is the printed decimal.
constexpr double largest_on_grid = 2e15;

int count_decimals(const double* values, size_t count) {
    int decimals = 0;
    double scale = 1;
    for (size_t k = 0; k < count; ++k) {
        const double value = values[k];
        while (value != std::nearbyint(value) && std::nearbyint(value * scale) / scale != value) {
            scale *= 10;
            if (++decimals > most_decimals || std::abs(value) * scale > largest_on_grid) return -1;
        }
    }
    return decimals;
}

}  // namespace

COVERPACK_VECTORISED Extent scan(const double* values, size_t count) {
    double least = infinity, most = -infinity, unordered = 0, endless = 0, broken = 0;
#pragma omp simd reduction(min : least) reduction(max : most) reduction(+ : unordered, endless, broken)
    for (size_t k = 0; k < count; ++k) {
        const double value = values[k];
        least = value < least ? value : least;
        const double finite = value < infinity ? value : -infinity;
        most = finite > most ? finite : most;
        unordered += value != value ? 1.0 : 0.0;
        endless += value == infinity ? 1.0 : 0.0;
        broken += value != std::nearbyint(value) ? 1.0 : 0.0;
    }
    if (unordered > 0) return {std::nan(""), most, endless > 0, -1};
    return {least, most, endless > 0, broken > 0 ? count_decimals(values, count) : 0};
}

Extent scan(const double* values, size_t count, double* copy) {
    std::copy_n(values, count, copy);
    return scan(copy, count);
}

// Below 2^51 in size, adding an integer to the bits of 1.5 * 2^52 adds it to that double, which vectorises.
COVERPACK_VECTORISED Extent scan(const int64_t* values, size_t count, double* copy) {
    constexpr uint64_t shifted_zero = 0x4338000000000000, small = uint64_t{1} << 51;
    uint64_t all_bits = 0;
    double least = infinity, most = -infinity;
#pragma omp simd reduction(min : least) reduction(max : most) reduction(| : all_bits)
    for (size_t k = 0; k < count; ++k) {
        const uint64_t bits = shifted_zero + static_cast<uint64_t>(values[k]);
        double value;
        std::memcpy(&value, &bits, sizeof value);
        copy[k] = value -= 0x1.8p52;
        least = value < least ? value : least;
        most = value > most ? value : most;
        all_bits |= static_cast<uint64_t>(values[k]) + small;
    }
    if (all_bits < 2 * small) return {least, most, false, 0};
    std::transform(values, values + count, copy, [](int64_t value) { return static_cast<double>(value); });
    const auto [lowest, highest] = std::minmax_element(copy, copy + count);
    return {*lowest, *highest, false, 0};
}

COVERPACK_VECTORISED Extent scan_repeated(double value, size_t count, double* copy) {
    std::fill_n(copy, count, value);
    return scan(copy, 1);
}

// The same trick backwards, for the numbers below 2^52.
COVERPACK_VECTORISED void to_integers(const double* values, size_t count, int64_t* integers) {
    constexpr int64_t shifted_zero = 0x4330000000000000;
    int64_t all_bits = 0;
#pragma omp simd reduction(| : all_bits)
    for (size_t k = 0; k < count; ++k) {
        const double shifted = values[k] + 0x1p52;
        int64_t bits;
        std::memcpy(&bits, &shifted, sizeof bits);
        all_bits |= integers[k] = bits - shifted_zero;
    }
    if (all_bits >> 52 != 0)
        std::transform(values, values + count, integers,
                       [](double value) { return static_cast<int64_t>(value); });
}

COVERPACK_VECTORISED size_t first_above(const double* lower, const double* upper, size_t count) {
    int64_t above = 0;
    for (size_t k = 0; k < count; ++k) above |= lower[k] > upper[k];
    size_t first = above ? 0 : count;
    while (first < count && !(lower[first] > upper[first])) ++first;
    return first;
}

}  // namespace coverpack
