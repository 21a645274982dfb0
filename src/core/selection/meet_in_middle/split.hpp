#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

namespace coverpack::selection {

// Cuts each set of flips that costs at most a reach into a cheap part, which is stored, and a dear part,
// which is scanned. Going through a set from its dearest item down, the dear part ends at the first item
// that lies before the border. The border moves with what is left of the reach, so that either side of it has
// about as many subsets, and both lists come to a small multiple of the square root of the number of sets.
//
// The border never rises with what is left. So a cheap part lies before the border at its own cost, and
// storing the sets that do is enough. Any such border is valid: the counts are estimates, and only steer.
class Split {
  public:
    // The costs rise with their place.
    Split(const std::vector<double>& costs, double reach, double most_stored);

    double reach() const { return reach_; }
    size_t border(double left) const {
        return borders_[static_cast<size_t>(std::min(left / reach_, 1.0) * levels)];
    }

    double stored() const { return stored_; }
    double scanned() const { return scanned_; }
    // The part of the reach that a scanned set takes, on average.
    double scanned_share() const { return scanned_share_; }

  private:
    static constexpr size_t levels = 128;
    using Counts = std::array<double, levels + 1>;  // of the subsets that cost at most each level

    void place_borders(const std::vector<Counts>& before, double stored_a_scanned);
    void count_scanned();

    double reach_;
    std::vector<size_t> steps_;  // the costs in levels
    std::array<size_t, levels + 1> borders_{};
    double stored_ = 0, scanned_ = 0, scanned_share_ = 0;
};

// How often each item is flipped in a random set that costs about the reach.
std::vector<double> flip_chances(const std::vector<double>& costs, double reach);

}  // namespace coverpack::selection
