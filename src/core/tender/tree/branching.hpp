// Picks the item to branch on by reliability branching (Achterberg, Koch and Martin): by its pseudo-costs,
// or while it has none by probing both sides for a few passes.
#pragma once

#include "tender/bounds/relaxation.hpp"
#include "tender/tree/pseudo_costs.hpp"

namespace coverpack::tender {

struct Choice {
    uint32_t item;
    std::array<double, 2> bounds;  // if it is closed, and if it is open
};

class Brancher {
  public:
    explicit Brancher(Relaxation& relaxation) : relaxation_(relaxation) {}

    // Starts from what the search knows; `finish` hands back what was learnt since.
    void start(const PseudoCosts& known) { costs_ = known, samples_.clear(); }
    std::vector<PseudoCosts::Sample> finish() { return std::move(samples_); }

    // Empty if no item is undecided. `bound` is what the reduced costs add to.
    std::optional<Choice> choose(double bound, double cutoff, bool probes);
    Branching branching(uint32_t item, Side side) const;
    void learn(const Branching& branching, double reached, double cutoff);

  private:
    double score(double down, double up) const {
        return std::max(down, least_gain_) * std::max(up, least_gain_);
    }
    void rank_candidates(size_t count);
    double probe(Choice& choice, double cutoff);

    Relaxation& relaxation_;
    PseudoCosts costs_{0};
    std::vector<PseudoCosts::Sample> samples_;
    std::vector<std::pair<double, uint32_t>> candidates_;  // minus the score, and the item
    double least_gain_ = 0;
};

}  // namespace coverpack::tender
