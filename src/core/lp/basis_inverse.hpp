// The explicit inverse of a simplex basis, kept up to date by Gauss-Jordan steps. The bases here have about
// one row a dimension, so a dense matrix is faster than a factorisation. Its errors cost steps, not validity:
// bounds are worked out afresh from the prices.
//
// Several pivoting rules share it, because each is built on what its caller needs:
// - selection/bounds: a dual simplex for tree nodes. An item is one column between 0 and 1, so the basis
//   holds only the fractional items, grows and shrinks with them, and is cheap to save and restore.
// - assignment/bounds: a dual simplex for one large root, where an item mixes many corners (key_basis.hpp).
// - assignment/alike: a primal simplex, whose basis stays feasible while patterns come and go.
// - supplier/bounds: a dual simplex with one key column a line, so that only the side rows need an inverse.
// - schemes: a primal simplex on the key basis, as rounding needs a feasible solution whenever it stops.
#pragma once

#include <algorithm>
#include <vector>

#include "base/pack.hpp"

namespace coverpack::lp {

// Row k belongs to the basis's column k, and entry j of it to the basis's row j. Those past the size are 0.
class BasisInverse {
  public:
    // It starts empty. What a subtraction leaves counts as 0 if it is at most `noise` times the part taken
    // off, since a pivot on such a remainder wrecks the basis.
    explicit BasisInverse(size_t most, double noise = 0)
        : stride_(padded(most)), noise_(noise), entries_(most * stride_) {}

    size_t size() const { return size_; }
    size_t stride() const { return stride_; }
    const double* row(size_t k) const { return &entries_[k * stride_]; }
    void clear() { size_ = 0; }

    // Makes it the inverse of a diagonal basis.
    void reset(const std::vector<double>& diagonal) {
        size_ = diagonal.size();
        std::fill(entries_.begin(), entries_.end(), 0);
        for (size_t k = 0; k < size_; ++k) at(k)[k] = 1 / diagonal[k];
    }

    void restore(const double* entries, size_t size) {
        size_ = size;
        std::copy_n(entries, size * stride_, entries_.begin());
    }

    // The inverse times a column, in time that follows the column's nonzeros.
    void multiply(const double* column, double* image) const {
        std::fill_n(image, size_, 0);
        for (size_t j = 0; j < size_; ++j) {
            for (size_t k = 0; k < size_ && column[j] != 0; ++k)
                image[k] = less(image[k], -row(k)[j] * column[j]);
        }
    }

    // Puts a new column in place of column `leaving`, given its image.
    void replace(size_t leaving, const double* image) {
        scale_row(leaving, 1 / image[leaving]);
        for (size_t k = 0; k < size_; ++k) {
            if (k != leaving && image[k] != 0) subtract_row(k, leaving, image[k]);
        }
    }

    // Gives the basis one more row, with these entries in its present columns, and a unit column.
    void grow(const double* entries) {
        for (size_t j = 0; j < stride_; j += lanes) {
            Pack sum{};
            for (size_t k = 0; k < size_; ++k) sum -= entries[k] * load(row(k) + j);
            store(at(size_) + j, sum);
        }
        at(size_)[size_] = 1;
        ++size_;
    }

    // Drops a column and a row of the basis; the last of each takes the freed place.
    void shrink(size_t leaving, size_t dropped_row, double* scratch) {
        for (size_t k = 0; k < size_; ++k) scratch[k] = row(k)[dropped_row];
        replace(leaving, scratch);
        const size_t last = --size_;
        for (size_t j = 0; j < stride_; j += lanes) store(at(leaving) + j, load(row(last) + j));
        for (size_t k = 0; k < size_; ++k) {
            at(k)[dropped_row] = row(k)[last];
            at(k)[last] = 0;
        }
    }

    void scale_row(size_t k, double factor) {
        for (size_t j = 0; j < size_; j += lanes) store(at(k) + j, load(row(k) + j) * factor);
    }

    void subtract_row(size_t k, size_t other, double factor) {
        for (size_t j = 0; j < size_; j += lanes)
            store(at(k) + j, less(load(row(k) + j), factor * load(row(other) + j)));
    }

  private:
    double* at(size_t k) { return &entries_[k * stride_]; }

    template <class Value>
    COVERPACK_INLINE Value less(const Value& value, const Value& part) const {
        const Value rest = value - part, blur = noise_ * part;
        return noise_ == 0 ? rest : rest * rest > blur * blur ? rest : Value{};
    }

    size_t size_ = 0, stride_;
    double noise_;
    std::vector<double> entries_;
};

}  // namespace coverpack::lp
