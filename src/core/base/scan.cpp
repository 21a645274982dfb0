#include "base/scan.hpp"

#include <algorithm>
#include <cmath>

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

}  // namespace coverpack
