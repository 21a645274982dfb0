#pragma once

#include <vector>

#include "selection/bounds/core_lp.hpp"
#include "selection/tree/window_knapsack.hpp"

namespace coverpack::selection {

// Lagrangian decomposition (Guignard and Kim, 1987): a bound that sees the gaps between windows, as the LP
// does not. Each free item's fixed cost is split among the dimensions, and each dimension is solved exactly,
// hiring the item for its part. A true solution is one in which the dimensions agree, at the same cost.
class Decomposition {
  public:
    Decomposition(const Core& core, WorkCounter& work);

    // A bound at the relaxation's present node. It stops early once that is above the cutoff.
    double bound(const CoreLp& lp, double cutoff);

    // After a bound that is not above the cutoff: whether any dimension hired a free item, and how much of
    // its cost the dimensions disagree on.
    bool is_hired(uint32_t item) const { return hired_[item] > 0; }
    double dispute(uint32_t item) const { return std::min(hired_[item], spurned_[item]); }

  private:
    // What an item's cell gains at its price when it supplies something.
    struct Appeal {
        double reduced;
        bool optional;  // it may also supply nothing
    };

    double split_cost(uint32_t item, const double* prices);
    void load(size_t dimension, const CoreLp& lp);
    void note_hires(size_t dimension, const CoreLp& lp);

    const Core& core_;
    WorkCounter& work_;
    std::vector<WindowKnapsack> knapsacks_;
    std::vector<Appeal> appeals_;         // by dimension
    std::vector<double> bounds_;          // by dimension
    std::vector<double> parts_, stakes_;  // by item, then dimension
    std::vector<double> hired_, spurned_;
};

}  // namespace coverpack::selection
