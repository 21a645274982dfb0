// Tries to pack a given set of pieces into the bins. It fills the bins one by one by subset sums, the
// smallest first, as in Pisinger's splitting (1999). Large pieces go first, since the small ones are needed
// to fill the last bins exactly. Then each step of a walk empties a few bins in part and refills them, and
// never leaves more over than before.
#pragma once

#include "assignment/alike/items.hpp"
#include "assignment/alike/subset_sum.hpp"
#include "base/random.hpp"

namespace coverpack::assignment {

class BinFilling {
  public:
    struct Piece {
        int64_t size;
        Index item;
        bool is_spare = false;  // the spares stand in for each other, size for size
    };

    // Of the spares, a size of `surplus` in all may stay out.
    BinFilling(const AlikeItems& items, const std::vector<int64_t>& rooms, int64_t surplus = 0,
               uint64_t seed = 0);

    // Adds a piece to those that are left over, or to a bin that has the room.
    void add(const Piece& piece);
    void add(const Piece& piece, size_t bin);

    size_t bins() const { return bins_.size(); }
    void fill_bins(WorkCounter& effort);
    // Goes on for about `work`, or until it is complete.
    void walk(uint64_t work, WorkCounter& effort);
    bool is_complete() const { return shortfall() == 0 && left_over_[0].pieces.empty(); }

    // The problem's cells that are on, once the room that is left has gone to other items by their ranking.
    std::vector<Index> cells(WorkCounter& effort) const;

  private:
    struct Bin {
        int64_t room = 0;
        std::vector<Piece> pieces;

        void put(const Piece& piece) { pieces.push_back(piece), room -= piece.size; }
        bool holds(Index item) const;
    };

    int64_t shortfall() const;
    void take_some(Bin& bin, size_t count);
    void fill(size_t bin, WorkCounter& effort);
    void refill(WorkCounter& effort);

    const AlikeItems* items_;
    std::vector<Bin> bins_;
    Bin left_over_[2];  // the spares are in the second; a room is minus the size of the pieces
    int64_t surplus_;
    Random random_;

    SubsetSum subset_sum_;
    std::vector<Piece> loose_;
    std::vector<std::pair<double, Piece>> ranked_;
    std::vector<int64_t> sizes_;
    std::vector<size_t> places_;
    std::vector<Bin> saved_;
};

}  // namespace coverpack::assignment
