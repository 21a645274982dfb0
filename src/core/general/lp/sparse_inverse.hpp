#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "base/pack.hpp"

namespace coverpack::general {

// The inverse of the square matrix that the basic columns form on the tight rows. A slot is a basic column's
// place, a seat a tight row's. Unlike `lp::BasisInverse` it suits many rows of any scale: it grows as
// needed, its updates skip zeros, and what cancels becomes exactly 0. Entries past the size are 0.
class SparseInverse {
  public:
    size_t size() const { return size_; }
    size_t bytes() const { return entries_.size() * sizeof(double); }
    const double* row(size_t slot) const { return &entries_[slot * stride_]; }

    void clear() { size_ = 0, entries_.clear(); }

    // Adds a seat and a slot, for a row whose slack is basic. Then `add` its entries for the other slots.
    void grow() {
        if (size_ == stride_) widen(padded(stride_ + stride_ / 4 + 1));
        entries_.resize((size_ + 1) * stride_);
        entries_[size_ * stride_ + size_] = -1;
        ++size_;
    }

    // Adds a multiple of one slot's row to another's.
    void add(size_t slot, double factor, size_t source);

    // Puts a new column in a slot, given the inverse times that column.
    void replace(size_t leaving, const double* image);

    // Drops a slot that holds the slack of a seat, and the seat. The last of each takes the freed place.
    void shrink(size_t slot, size_t seat) {
        const size_t last = --size_;
        if (slot != last) std::copy_n(row(last), stride_, &entries_[slot * stride_]);
        entries_.resize(size_ * stride_);
        for (size_t a = 0; a < size_; ++a) {
            entries_[a * stride_ + seat] = row(a)[last];
            entries_[a * stride_ + last] = 0;
        }
    }

  private:
    void widen(size_t stride) {
        std::vector<double> wider(size_ * stride);
        for (size_t slot = 0; slot < size_; ++slot) std::copy_n(row(slot), size_, &wider[slot * stride]);
        entries_ = std::move(wider), stride_ = stride;
    }

    size_t size_ = 0, stride_ = 0;
    std::vector<double> entries_;
};

}  // namespace coverpack::general
