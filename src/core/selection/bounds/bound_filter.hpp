#pragma once

#include <vector>

#include "selection/bounds/core_lp.hpp"

namespace coverpack::selection {

// A quick bound on the cost of any one selection of a core. At the relaxation's prices each item has a
// nominal supply. A selection pays for the items that go against their reduced cost, and for the residual
// that their nominal supply leaves in each row, which has to come from the nearest segments. All
// segments count as available, also those of items that are off, so the true cost is never less.
class BoundFilter {
  public:
    // Selections are given as flips of the sides that the core's branch favours. No item may be fixed.
    BoundFilter(const Core& core, const CoreLp& lp);

    size_t rows() const { return start_.size(); }
    const double* prices() const { return prices_.data(); }
    double residual(size_t row) const { return start_[row]; }
    // What flipping an item takes off the residual.
    double shift(size_t item, size_t row) const { return shifts_[item * rows() + row]; }

    double bound() const { return bound_; }
    double flip_cost(size_t item) const { return flip_cost_[item]; }
    double penalty_at(size_t row, double residual) const {
        return penalty(residual > 0 ? up_[row] : down_[row], std::abs(residual));
    }

    // What a selection below the cutoff may pay in all. Costs leave out the core's settled part.
    double spare(double cutoff) const;
    // The residuals whose penalty is at most so much.
    Range box(size_t row, double most) const;
    bool passes(const std::vector<uint32_t>& flipped, double cutoff) const;

  private:
    // The penalty up to a distance, and for each further unit.
    struct Step {
        double distance, penalty, rate;
    };
    using Slope = std::vector<Step>;

    static double penalty(const Slope& slope, double distance);
    static double reach(const Slope& slope, double spare);

    std::vector<double> prices_, start_, shifts_, flip_cost_;
    std::vector<Slope> up_, down_;
    double bound_, start_cost_ = 0, size_ = 0, operations_;
};

}  // namespace coverpack::selection
