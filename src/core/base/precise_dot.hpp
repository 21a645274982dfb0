// A sum of products to about 27 digits that vectorises, by error-free extraction (Rump, Ogita and Oishi,
// 2008). Adding a large number and taking it off again cuts each product to a common grid, on which sums are
// exact. What that leaves of the products is so small that the rounding of their sum hardly counts.
#pragma once

#include <cstddef>

#include "base/money.hpp"

namespace coverpack {

inline constexpr size_t dot_length = 64;

// Adds up to `dot_length` products. `size` is at least the sum of their magnitudes, and the error is below
// 2^-90 of it.
inline void add_dot(const double* a, const double* b, size_t count, double size, DoubleDouble& total) {
    const double large = 4 * size;
    double high = 0, low = 0;
#pragma omp simd reduction(+ : high, low)
    for (size_t k = 0; k < count; ++k) {
        const double cut = (a[k] * b[k] + large) - large;
        high += cut;
        low += product_less(a[k], b[k], cut);
    }
    total = total + DoubleDouble::sum(high, low);
}

// Whether such a total is as good as one that `Money` would have added up: its terms have not cancelled.
inline bool is_precise(const DoubleDouble& total, double size) { return size <= 1e6 * std::abs(total.high); }

inline Money as_money(const DoubleDouble& total) {
    Money money;
    money.add(total.high), money.add(total.low);
    return money;
}

}  // namespace coverpack
