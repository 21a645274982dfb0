// Picks the item to branch on by the product of its two pseudo-costs.
#pragma once

#include "base/pseudo_costs.hpp"
#include "tender/bounds/relaxation.hpp"
#include "tender/tree/node.hpp"

namespace coverpack::tender {

// How far a branch has lifted the bound.
struct Observation {
    Branching branching;
    double gain;

    void teach(PseudoCosts& costs) const {
        costs.observe(branching.item, branching.side == open, gain / branching.stake);
    }
};

struct Choice {
    uint32_t item;
    std::array<double, 2> bounds;  // if it is closed, and if it is open
};

class Brancher {
  public:
    explicit Brancher(const Relaxation& relaxation) : relaxation_(relaxation) {}

    // Starts from what the search knows; `finish` hands back what was learnt since.
    void start(const PseudoCosts& known) { costs_ = known, samples_.clear(); }
    std::vector<Observation> finish() { return std::move(samples_); }

    // Empty if no item is undecided. `bound` is what the reduced costs add to.
    std::optional<Choice> choose(double bound, double cutoff) const;
    Branching branching(uint32_t item, Side side) const;
    void learn(const Branching& branching, double reached, double cutoff);

  private:
    double rank(uint32_t item, double least_gain) const;

    const Relaxation& relaxation_;
    PseudoCosts costs_{0};
    std::vector<Observation> samples_;
};

}  // namespace coverpack::tender
