#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

namespace coverpack {

// Four doubles that the compiler treats as one value: a single register with AVX2, two without.
using Pack = double __attribute__((vector_size(32)));
using PackBits = int64_t __attribute__((vector_size(32)));
inline constexpr size_t lanes = 4;

inline size_t padded(size_t count) { return (count + lanes - 1) / lanes * lanes; }

#define COVERPACK_INLINE __attribute__((always_inline)) inline

COVERPACK_INLINE Pack load(const double* values) {
    Pack pack;
    std::memcpy(&pack, values, sizeof pack);
    return pack;
}
COVERPACK_INLINE void store(double* values, const Pack& pack) { std::memcpy(values, &pack, sizeof pack); }
COVERPACK_INLINE Pack lesser(const Pack& a, const Pack& b) { return a < b ? a : b; }
COVERPACK_INLINE double sum_of(const Pack& pack) { return (pack[0] + pack[1]) + (pack[2] + pack[3]); }
COVERPACK_INLINE double least_of(const Pack& pack) {
    const double left = pack[0] < pack[1] ? pack[0] : pack[1], right = pack[2] < pack[3] ? pack[2] : pack[3];
    return left < right ? left : right;
}

// Over `count` values, padded to whole packs.
COVERPACK_INLINE double dot(const double* a, const double* b, size_t count) {
    Pack sum{};
    for (size_t k = 0; k < count; k += lanes) sum += load(a + k) * load(b + k);
    return sum_of(sum);
}
COVERPACK_INLINE double least_of(const double* values, size_t count) {
    Pack least = load(values);
    for (size_t k = lanes; k < count; k += lanes) least = lesser(least, load(values + k));
    return least_of(least);
}

// Calls visit(position) for each bit that is set, the lowest first.
template <class Visit>
COVERPACK_INLINE void for_each_bit(uint64_t bits, Visit visit) {
    for (; bits != 0; bits &= bits - 1) visit(static_cast<size_t>(__builtin_ctzll(bits)));
}

}  // namespace coverpack
