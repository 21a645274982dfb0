#pragma once

#include <vector>

#include "base/random.hpp"
#include "model.hpp"

namespace coverpack::assignment {

// Tries to pack the items of a pooled solution into the dimensions, by a walk that refills two
// dimensions at a time and never leaves more over than before.
class Split {
  public:
    struct Piece {
        int64_t size;
        Index item;
    };

    Split(const Model& model, std::vector<Piece> pieces, const std::vector<Int128>& rooms, Effort& effort);

    // Goes on for about `work`, and offers what is packed by then.
    void advance(Incumbent& incumbent, Effort& effort, uint64_t work);

  private:
    struct Bin {
        int64_t room;
        std::vector<Piece> pieces;
    };

    void take_some(Bin& bin, size_t count, std::vector<Piece>& loose);
    void fill(Bin& bin, std::vector<Piece>& loose, Effort& effort);
    void refill(Effort& effort);
    void offer(Incumbent& incumbent, Effort& effort) const;

    const Model* model_;
    std::vector<Bin> bins_;
    Bin left_over_{0, {}};  // its room is minus the size of its pieces
    bool done_ = false;
    Random random_;
};

}  // namespace coverpack::assignment
