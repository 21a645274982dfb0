#pragma once

#include <random>
#include <vector>

#include "selection/sieve.hpp"

namespace coverpack::selection {

// A tabu search that flips one or two items a step, on a rough copy of the sieve's costs. It may leave the
// box of useful residuals, at a price that rises while it stays outside and falls while it stays inside.
class Walk {
  public:
    Walk(const Core& core, const Sieve& sieve, double cutoff, unsigned seed);

    // True if the step ends inside the box.
    bool step();
    std::vector<uint32_t> flipped() const;
    // Of one step, in nodes of the tree.
    size_t work() const { return 1 + size_ * size_ * lanes_.size() / 8000; }

  private:
    // One row, in units of a typical item.
    struct Lane {
        float residual, low, high;
        float short_rate, surplus_rate;  // the cost of a positive and of a negative residual
    };

    void choose(size_t& first, size_t& second);
    void flip(size_t item);

    size_t items_, size_;  // the places past the items stand for no flip
    std::vector<Lane> lanes_;
    std::vector<float> shifts_;  // by row, then item
    std::vector<float> costs_, barred_, scores_;
    std::vector<size_t> free_at_;
    std::vector<uint8_t> is_flipped_;
    float outside_rate_ = 1;
    size_t steps_ = 0;
    std::minstd_rand random_;
};

}  // namespace coverpack::selection
