// Tries to pack the surrogate relaxation's solution into the dimensions; if all of it fits, it is optimal.
// Each step empties two dimensions in part and refills them by subset sums, as in Pisinger's splitting
// (1999), and never leaves more over than before.
#pragma once

#include "assignment/model.hpp"
#include "base/random.hpp"

namespace coverpack::assignment {

class SurrogatePacking {
  public:
    struct Piece {
        int64_t size;
        Index item;
    };

    SurrogatePacking(const Model& model, std::vector<Piece> pieces, const std::vector<Int128>& rooms,
                     WorkCounter& effort);

    // Goes on for about `work`, and offers what is packed by then.
    void advance(Incumbent& incumbent, WorkCounter& effort, uint64_t work);

  private:
    struct Bin {
        int64_t room;
        std::vector<Piece> pieces;
    };

    void take_some(Bin& bin, size_t count, std::vector<Piece>& loose);
    void fill(Bin& bin, std::vector<Piece>& loose, WorkCounter& effort);
    void refill(WorkCounter& effort);
    void offer(Incumbent& incumbent, WorkCounter& effort) const;

    const Model* model_;
    std::vector<Bin> bins_;
    Bin left_over_{0, {}};  // its room is minus the size of its pieces
    bool done_ = false;
    Random random_;
};

}  // namespace coverpack::assignment
