#pragma once

#include <cstddef>
#include <cstdint>

namespace coverpack {

// A linear congruential generator. Unlike the standard distributions, it draws the same on every platform.
class Random {
  public:
    explicit Random(uint64_t seed = 0) : state_(seed * 0x9e3779b97f4a7c15) {}

    // At least 0 and below 1.
    double fraction() {
        state_ = state_ * 6364136223846793005 + 1442695040888963407;
        return static_cast<double>(static_cast<int64_t>(state_ >> 11)) * 0x1p-53;
    }

    size_t below(size_t count) { return static_cast<size_t>(fraction() * static_cast<double>(count)); }

  private:
    uint64_t state_;
};

}  // namespace coverpack
