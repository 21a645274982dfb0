#pragma once

#include <algorithm>
#include <vector>

#include "base/pack.hpp"

namespace coverpack::selection {

// The times at which items change sides during a step, with the earliest at hand. An item's position
// rides in the lowest bits of its time, so one vector minimum finds both. Many items are split into blocks.
class BreakpointQueue {
  public:
    static constexpr double never = 1e290;

    explicit BreakpointQueue(size_t most) {
        while (mask_ < static_cast<int64_t>(most + lanes)) mask_ = 2 * mask_ + 1;
        while ((size_t{1} << 2 * shift_) < most) ++shift_;
        keys_.resize(most + lanes);
        blocks_.resize(padded((most >> shift_) + 1));
    }

    // Set every pack of positions, then call `start`.
    COVERPACK_INLINE void set(size_t first, const Pack& times) {
        const Pack kept = lesser(times > soonest ? times : Pack{} + soonest, Pack{} + never);
        const PackBits positions = PackBits{0, 1, 2, 3} + static_cast<int64_t>(first);
        store(&keys_[first], reinterpret_cast<Pack>((reinterpret_cast<PackBits>(kept) & ~mask_) | positions));
    }

    void start(size_t count) {
        count_ = std::max(count, size_t{1});
        block_count_ = ((count_ - 1) >> shift_) + 1;
        if (block_count_ == 1) return;
        std::fill(blocks_.begin(), blocks_.end(), 2 * never);
        for (size_t block = 0; block < block_count_; ++block) refresh(block);
    }

    void update(size_t position, double time) {
        time = time > soonest ? std::min(time, never) : soonest;
        int64_t bits;
        std::memcpy(&bits, &time, sizeof bits);
        bits = (bits & ~mask_) | static_cast<int64_t>(position);
        std::memcpy(&keys_[position], &bits, sizeof bits);
        if (block_count_ > 1) refresh(position >> shift_);
    }

    // The earliest time, a little rounded, which `position_of` takes apart.
    double earliest() const {
        return block_count_ > 1 ? least_of(blocks_.data(), block_count_) : least_of(keys_.data(), count_);
    }

    size_t position_of(double key) const {
        int64_t bits;
        std::memcpy(&bits, &key, sizeof bits);
        return static_cast<size_t>(bits & mask_);
    }

  private:
    static constexpr double soonest = 1e-290;

    void refresh(size_t block) {
        const size_t first = block << shift_;
        blocks_[block] = least_of(&keys_[first], std::min(size_t{1} << shift_, count_ - first));
    }

    int64_t mask_ = 3;
    size_t shift_ = 6, count_ = 0, block_count_ = 0;
    std::vector<double> keys_, blocks_;
};

}  // namespace coverpack::selection
