// The most valuable pattern of each bin, at given prices for the pieces. One knapsack table serves all bins.
//
// The table ignores what a node forbids, and where the bins are large it rounds the sizes down to coarser
// steps, so its values are upper bounds. If its pattern is not admitted, it bounds a depth-first search.
#pragma once

#include "assignment/alike/packing_node.hpp"

namespace coverpack::assignment {

class PatternPricing {
  public:
    // Its rows hold at most `width` values.
    PatternPricing(const std::vector<PackingPiece>& pieces, size_t bins, size_t width)
        : pieces_(&pieces), bins_(bins), most_width_(width) {}

    // Prices are at least 0. The node and the prices must last while the table is used.
    void fill_table(const PackingNode& node, const std::vector<double>& prices, WorkCounter& effort);

    // Writes a good admitted pattern for `pattern.bin`, and returns at least the value of the best.
    double best(Pattern& pattern, WorkCounter& effort);
    // At least the value of any pieces that fit in the room.
    double most_within(int64_t room) const;

  private:
    // The most that the first `count` priced pieces are worth.
    double value(size_t count, int64_t room) const { return table_[count * width_ + steps(room)]; }
    size_t steps(int64_t size) const { return static_cast<size_t>(size >> shift_); }
    double rounded_up(double value) const;
    void trace(Pattern& pattern) const;
    void extend(size_t count, int64_t room, double worth);

    const std::vector<PackingPiece>* pieces_;
    size_t bins_, most_width_, width_ = 0;
    int shift_ = 0;  // a step is 2 to this power
    const PackingNode* node_ = nullptr;
    const double* prices_ = nullptr;
    std::vector<Index> priced_;
    std::vector<double> table_;

    // Of the depth-first search.
    Pattern partial_, best_;
    double best_worth_ = 0;
    uint64_t looks_ = 0;
};

}  // namespace coverpack::assignment
