// Subset sums, for filling one bin: Bellman's recursion on a set of bits where the room is small, and the
// two lists of Horowitz and Sahni (1974) on some of the sizes where it is large.
#pragma once

#include <vector>

#include "base/work_counter.hpp"

namespace coverpack::assignment {

// The sums of subsets of the sizes so far, up to a limit.
class ReachableSums {
  public:
    static constexpr int64_t most = 1 << 15;  // a limit is below this

    void reset(int64_t limit);
    // Returns the work done.
    uint64_t add(int64_t size, uint32_t label);

    bool has(int64_t sum) const { return bits_[static_cast<size_t>(sum / 64)] >> sum % 64 & 1; }
    int64_t largest_up_to(int64_t limit) const;
    // The label of the size that first made this sum, which is above 0.
    uint32_t last_part(int64_t sum) const { return labels_[static_cast<size_t>(sum)]; }

  private:
    std::vector<uint64_t> bits_;
    std::vector<uint32_t> labels_;
};

class SubsetSum {
  public:
    // Marks a subset that fits the room and fills it well. It favours the earlier sizes.
    const std::vector<uint8_t>& fill(const std::vector<int64_t>& sizes, int64_t room, WorkCounter& effort);

  private:
    int64_t fill_by_bits(const std::vector<int64_t>& sizes, size_t first, int64_t room, WorkCounter& effort);
    int64_t fill_by_lists(const std::vector<int64_t>& sizes, size_t first, int64_t room, WorkCounter& effort);

    ReachableSums sums_;
    std::vector<uint8_t> taken_;
};

}  // namespace coverpack::assignment
