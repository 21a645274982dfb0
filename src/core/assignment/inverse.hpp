#pragma once

#include <cmath>
#include <vector>

namespace coverpack::assignment {

// The dense inverse of a basis, which starts as minus the identity.
class Inverse {
  public:
    explicit Inverse(size_t size) : size_(size), entries_(size * size) {
        for (size_t k = 0; k < size; ++k) entries_[k * size + k] = -1;
    }

    const double* row(size_t position) const { return &entries_[position * size_]; }

    void negate_row(size_t position) {
        for (size_t j = 0; j < size_; ++j) entries_[position * size_ + j] *= -1;
    }

    void subtract_row(size_t position, size_t other, double factor = 1) {
        for (size_t j = 0; j < size_; ++j) subtract(entries_[position * size_ + j], factor * row(other)[j]);
    }

    // Puts a column into the basis, in place of the one at `position`.
    void replace(size_t position, const std::vector<double>& column) {
        std::vector<double> image(size_);
        for (size_t j = 0; j < size_; ++j) {
            for (size_t k = 0; k < size_ && column[j] != 0; ++k) subtract(image[k], -row(k)[j] * column[j]);
        }
        for (size_t j = 0; j < size_; ++j) entries_[position * size_ + j] /= image[position];
        for (size_t k = 0; k < size_; ++k) {
            if (k != position && image[k] != 0) subtract_row(k, position, image[k]);
        }
    }

  private:
    // Takes what is left of a cancellation for 0. A pivot on it would wreck the basis.
    static void subtract(double& value, double change) {
        value = std::abs(value - change) > 1e-9 * std::abs(change) ? value - change : 0;
    }

    size_t size_;
    std::vector<double> entries_;
};

}  // namespace coverpack::assignment
