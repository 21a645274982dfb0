#pragma once

#include <vector>

#include "selection/fill.hpp"
#include "selection/relaxation.hpp"

namespace coverpack::selection {

// A bound that sees the gaps between windows, which the relaxation does not. Each free item's fixed cost
// is split among the dimensions, and each dimension is then solved exactly, hiring the item for its part.
class Decomposition {
  public:
    Decomposition(const Core& core, Monitor& monitor);

    // A bound at the relaxation's present node. It stops early once that is above the cutoff.
    double bound(const Relaxation& relaxation, double cutoff);

    // After a bound that is not above the cutoff: whether any dimension hired a free item, and how much of
    // its cost the dimensions disagree on.
    bool is_hired(uint32_t item) const { return hired_[item] > 0; }
    double dispute(uint32_t item) const { return std::min(hired_[item], spurned_[item]); }

    size_t nodes() const;

  private:
    // What an item's cell gains at its price when it supplies something.
    struct Appeal {
        double reduced;
        bool optional;  // it may also supply nothing
    };

    double split_cost(uint32_t item, const double* prices);
    void load(size_t dimension, const Relaxation& relaxation);
    void note_hires(size_t dimension, const Relaxation& relaxation);

    const Core& core_;
    Monitor& monitor_;
    std::vector<Fill> fills_;
    std::vector<Appeal> appeals_;         // by dimension
    std::vector<double> bounds_;          // by dimension
    std::vector<double> parts_, stakes_;  // by item, then dimension
    std::vector<double> hired_, spurned_;
};

}  // namespace coverpack::selection
