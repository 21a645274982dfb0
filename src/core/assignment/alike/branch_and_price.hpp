// Branch and price, for bins that hold few items each, where pooling them gives too weak a bound.
//
// As in the decomposition of Dell'Amico, Delorme, Iori and Martello (2019), it first decides which pieces to
// take and then where they go: once the first is settled, the bound is seldom too low. Where deciding pieces
// does not move the bound, it turns to the patterns sooner. A bin then holds a pattern, or not all of it.
// Dives that only place patterns find the solutions.
#pragma once

#include "assignment/alike/column_generation.hpp"
#include "assignment/alike/pattern_choices.hpp"
#include "base/node_queue.hpp"

namespace coverpack::assignment {

class BranchAndPrice {
  public:
    BranchAndPrice(const AlikeItems& items, std::vector<PackingPiece> pieces, const Monitor& monitor);
    BranchAndPrice(const BranchAndPrice&) = delete;

    // Goes on for about `work`.
    void advance(Incumbent& incumbent, WorkCounter& effort, uint64_t work);
    bool is_done() const { return (!node_ && waiting_.empty()) || waiting_.is_out_of_memory(); }

  private:
    double relaxed_cutoff(const Incumbent& incumbent) const;
    double threshold(const Incumbent& incumbent) const;
    void enter(PackingNode node, WorkCounter& effort);
    void postpone(PackingNode node);
    void learn();
    void round(const PatternBlend& blend, const std::vector<double>& shares, uint64_t work,
               Incumbent& incumbent, WorkCounter& effort);
    void branch(Incumbent& incumbent, WorkCounter& effort);
    void branch_on_piece(Index piece, double share, const Incumbent& incumbent, WorkCounter& effort);
    void branch_on_pattern(const Pattern& pattern, const Incumbent& incumbent, WorkCounter& effort);
    void plunge(std::optional<PackingNode> child, const Incumbent& incumbent, WorkCounter& effort);

    const AlikeItems& items_;
    const std::vector<PackingPiece> pieces_;
    ColumnGeneration columns_;
    PseudoCosts pseudo_costs_;
    NodeQueue<PackingNode> waiting_;
    double ceiling_;                // if the relaxation has a solution, it has one that costs no more
    std::optional<Money> relaxed_;  // the cost of its best solution so far

    std::optional<PackingNode> node_;
    bool is_diving_ = false;  // the node is then a copy, whose solutions are also those of waiting nodes
    uint64_t nodes_ = 0, node_work_ = 0, dive_work_ = 0, all_work_ = 0;
};

}  // namespace coverpack::assignment
