#include "general/lp/sparse_inverse.hpp"

#include "base/vectorised.hpp"

namespace coverpack::general {
namespace {

constexpr double cancelled = 1e-11;  // a sum this much smaller than its terms is noise

COVERPACK_INLINE void add_row(double* target, double factor, const double* added, size_t size) {
    for (size_t seat = 0; seat < size; seat += lanes) {
        const Pack old = load(target + seat), sum = old + factor * load(added + seat);
        store(target + seat, sum * sum > cancelled * cancelled * old * old ? sum : Pack{});
    }
}

COVERPACK_VECTORISED void add_one(double* target, double factor, const double* added, size_t size) {
    add_row(target, factor, added, size);
}

COVERPACK_VECTORISED void eliminate(double* entries, size_t size, size_t stride, size_t leaving,
                                    const double* image) {
    const double scale = 1 / image[leaving];
    double* pivot = entries + leaving * stride;
    for (size_t seat = 0; seat < size; seat += lanes) store(pivot + seat, load(pivot + seat) * scale);
    for (size_t slot = 0; slot < size; ++slot) {
        if (image[slot] != 0 && slot != leaving) add_row(entries + slot * stride, -image[slot], pivot, size);
    }
}

}  // namespace

void SparseInverse::add(size_t slot, double factor, size_t source) {
    add_one(&entries_[slot * stride_], factor, row(source), size_);
}

void SparseInverse::replace(size_t leaving, const double* image) {
    eliminate(entries_.data(), size_, stride_, leaving, image);
}

}  // namespace coverpack::general
