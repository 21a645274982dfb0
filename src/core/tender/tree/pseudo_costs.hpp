// Pseudo-costs (Benichou and others): how far a branch on each item has lifted the bound, for each unit that
// its share had to move. An item with few samples leans on the mean over all, in proportion to its scale.
#pragma once

#include <array>
#include <vector>

#include "tender/model.hpp"

namespace coverpack::tender {

struct Branching {
    uint32_t item;
    Side side;
    double stake;   // how far the share moves, times the item's scale
    double parent;  // the estimate of the parent's bound
};

class PseudoCosts {
  public:
    struct Sample {
        Branching branching;
        double gain;
    };

    explicit PseudoCosts(size_t items) : by_item_(items) {}

    void learn(const Sample& sample) {
        const Branching& branching = sample.branching;
        for (Mean* mean :
             {&overall_[branching.side == open], &by_item_[branching.item][branching.side == open]}) {
            mean->sum += sample.gain / branching.stake;
            ++mean->count;
        }
    }

    double gain(const Branching& branching) const {
        const Mean &all = overall_[branching.side == open],
                   &own = by_item_[branching.item][branching.side == open];
        return branching.stake * ((all.sum + 0.1) / (all.count + 1) + own.sum) / (own.count + 1);
    }

  private:
    struct Mean {
        double sum = 0, count = 0;
    };

    std::array<Mean, 2> overall_{};
    std::vector<std::array<Mean, 2>> by_item_;
};

}  // namespace coverpack::tender
