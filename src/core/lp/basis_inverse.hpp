#pragma once

#include <algorithm>
#include <vector>

#include "base/pack.hpp"

namespace coverpack::lp {

// The inverse of the square matrix that the fractional items form on the tight rows. The other rows of
// the basis are unit vectors and need no storage, so the cost does not grow with the number of dimensions.
// A slot is a fractional item's place, a seat a tight row's. Entries past the size are kept at 0.
class BasisInverse {
  public:
    explicit BasisInverse(size_t most) : stride_(padded(most)), entries_(most * stride_) {}

    size_t size() const { return size_; }
    size_t stride() const { return stride_; }
    const double* slot(size_t index) const { return &entries_[index * stride_]; }
    void clear() { size_ = 0; }

    // Adds a row, whose entries for the present slots are given, with a unit vector in the new slot.
    void grow(const double* row) {
        double* added = &entries_[size_ * stride_];
        for (size_t seat = 0; seat < stride_; seat += lanes) {
            Pack sum{};
            for (size_t a = 0; a < size_; ++a) sum -= row[a] * load(slot(a) + seat);
            store(added + seat, sum);
        }
        added[size_++] = 1;
    }

    // Puts a new column in a slot, given the inverse times that column.
    void replace(size_t leaving, const double* image) {
        const double scale = 1 / image[leaving];
        for (size_t seat = 0; seat < size_; seat += lanes) {
            const Pack pivot = load(slot(leaving) + seat) * scale;
            for (size_t a = 0; a < size_; ++a)
                store(&entries_[a * stride_ + seat], load(slot(a) + seat) - image[a] * pivot);
            store(&entries_[leaving * stride_ + seat], pivot);
        }
    }

    // Drops a slot and a seat; the last of each takes the freed place. `scratch` has room for a column.
    void shrink(size_t leaving, size_t seat, double* scratch) {
        for (size_t a = 0; a < size_; ++a) scratch[a] = slot(a)[seat];
        replace(leaving, scratch);
        const size_t last = --size_;
        for (size_t b = 0; b < stride_; b += lanes)
            store(&entries_[leaving * stride_ + b], load(slot(last) + b));
        for (size_t a = 0; a < size_; ++a) {
            entries_[a * stride_ + seat] = slot(a)[last];
            entries_[a * stride_ + last] = 0;
        }
    }

    void restore(const double* entries, size_t size) {
        size_ = size;
        std::copy_n(entries, size * stride_, entries_.begin());
    }

  private:
    size_t size_ = 0, stride_;
    std::vector<double> entries_;
};

}  // namespace coverpack::lp
