// Items that are the same in every dimension, as in the multiple knapsack problem. The dimensions are then
// called bins.
//
// A few items may differ from bin to bin, and any cell may be unusable. Each item is described by a window
// that is at least as good as all its cells, so a bound that is worked out from those windows is valid.
#pragma once

#include <optional>

#include "assignment/model.hpp"

namespace coverpack::assignment {

class AlikeItems {
  public:
    // Nothing if the problem is not of this kind.
    static std::optional<AlikeItems> of(const Model& model, WorkCounter& effort);

    // Whether every bin that is large enough may take the item.
    bool goes_anywhere(Index item) const { return kinds_[item] != Kind::restricted; }
    // Whether a bin that is large enough may take it, and whether it does so on the terms of its window.
    bool may_go(Index item, size_t bin) const {
        return goes_anywhere(item) || usable(model->window(item, bin));
    }
    bool suits(Index item, size_t bin) const { return kinds_[item] == Kind::plain || matches(item, bin); }

    int64_t size(Index item) const { return static_cast<int64_t>(windows[item].lower); }
    // The least that it can cost.
    Money cost(Index item) const;

    const Model* model;
    std::vector<Window> windows;
    std::vector<int64_t> capacities;  // cut to what the items can fill; their sum is below 2^53
    bool mostly_rigid = true;         // few items have a choice of quantity
    bool has_demands = false;

    // Each time that an item is required, and then each time that it pays, the most for its size first.
    std::vector<Index> ranking;
    size_t pooled_count = 0;   // how many of those fit in all bins together
    double critical_rate = 0;  // what the next one earns for its size

  private:
    enum class Kind : uint8_t { plain, uneven, restricted };

    explicit AlikeItems(const Model& model) : model(&model) {}

    bool add(Index item);
    bool matches(Index item, size_t bin) const;
    void tighten_capacities(WorkCounter& effort);
    void rank(WorkCounter& effort);

    std::vector<Kind> kinds_;
};

}  // namespace coverpack::assignment
