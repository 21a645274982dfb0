// The problem that branch and price solves, and what one of its nodes has decided.
//
// It is a relaxation: it has no demands, and each item has its least size and its least cost. For a multiple
// knapsack problem it is exact.
#pragma once

#include <memory>

#include "assignment/alike/items.hpp"
#include "assignment/alike/pattern_master.hpp"

namespace coverpack::assignment {

// One of the times that an item may be taken.
struct PackingPiece {
    int64_t size;
    Money cost;
    double profit;  // minus the cost, rounded
    Index item;
    bool is_required;
    bool is_free;  // it may share any bin that is large enough with any other pieces
};

// By rising size, and then by rising cost. It leaves out those that are neither required nor pay, and those
// that would not fit in all bins together with the pieces that dominate them.
std::vector<PackingPiece> pieces_of(const AlikeItems& items, WorkCounter& effort);

class PackingNode {
  public:
    // A piece's state is one of these, or else its bin.
    static constexpr int open = -1, wanted = -2, dropped = -3;

    struct Decision {
        Index piece;
        bool is_wanted;
        double moved;  // how far that takes the piece's share
        double value_before;
    };

    PackingNode(const AlikeItems& items, const std::vector<PackingPiece>& pieces);

    const std::vector<PackingPiece>& pieces() const { return *pieces_; }
    size_t bytes() const;
    int state(Index piece) const { return states_[piece]; }
    // Whether it may still be put into a bin.
    bool is_loose(Index piece) const { return states_[piece] == open || states_[piece] == wanted; }
    int64_t room(size_t bin) const { return rooms_[bin]; }
    // Whether the loose ones among these pieces may all be added to the bin.
    bool admits(const Pattern& pattern) const;

    // Each is false if no solution is left. They also decide what follows by dominance: a free piece that is
    // no larger and no dearer than another can take its place, so some optimum never has only the other.
    bool want(Index piece);
    bool drop(Index piece);
    bool place(const Pattern& pattern);
    // The bin is not to hold all of these pieces.
    void forbid(const Pattern& pattern) { forbidden_.push_back(std::make_shared<const Pattern>(pattern)); }

    double bound = -infinity;
    std::vector<double> prices;        // of the pieces, which gave the best bound so far
    int detours = 0;                   // how often the path to it took the less likely branch
    int idle_decisions = 0;            // the last ones in a row that have not moved the bound
    std::optional<Decision> decision;  // that made it, until its bound is known

  private:
    bool replaces(Index better, Index worse) const;
    bool has_twin(const Pattern& pattern, Index piece) const;

    const AlikeItems* items_;
    const std::vector<PackingPiece>* pieces_;
    std::vector<int> states_;
    std::vector<int64_t> rooms_;
    std::vector<std::shared_ptr<const Pattern>> forbidden_;
};

}  // namespace coverpack::assignment
