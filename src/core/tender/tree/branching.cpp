#include "tender/tree/branching.hpp"

namespace coverpack::tender {
namespace {

constexpr size_t most_probed = 6, passes_a_probe = 4;

}  // namespace

Branching Brancher::branching(uint32_t item, Side side) const {
    const double share = std::clamp(relaxation_.share(item), 0.01, 0.99);
    return {item, side, (side == open ? 1 - share : share) * relaxation_.scale(item), relaxation_.estimate()};
}

// What a branch gains far past the cutoff says nothing of how it does elsewhere.
void Brancher::learn(const Branching& branching, double reached, double cutoff) {
    const double gain =
        std::min({reached - branching.parent, 2 * (cutoff - branching.parent), 100 * branching.stake});
    costs_.learn(samples_.emplace_back(PseudoCosts::Sample{branching, std::max(0.0, gain)}));
}

// Items with whole shares come last, those with the least reduced cost first.
void Brancher::rank_candidates(size_t count) {
    candidates_.clear();
    for (const uint32_t item : relaxation_.items()) {
        if (relaxation_.sides()[item] != undecided) continue;
        const bool is_whole = std::abs(relaxation_.share(item) - 0.5) > 0.499;
        candidates_.emplace_back(
            is_whole ? 1 + std::abs(relaxation_.reduced(item))
                     : -score(costs_.gain(branching(item, closed)), costs_.gain(branching(item, open))),
            item);
    }
    const auto last = candidates_.begin() + static_cast<ptrdiff_t>(std::min(count, candidates_.size()));
    std::partial_sort(candidates_.begin(), last, candidates_.end());
    candidates_.erase(last, candidates_.end());
}

// Returns the score, which is infinite if a side is cut off.
double Brancher::probe(Choice& choice, double cutoff) {
    std::array<double, 2> gains{};
    for (const Side side : {closed, open}) {
        const Relaxation::Probe probe = relaxation_.probe(choice.item, side, passes_a_probe);
        choice.bounds[side == open] = probe.bound;
        gains[side == open] = probe.estimate - relaxation_.estimate();
        learn(branching(choice.item, side), probe.estimate, cutoff);
        if (probe.bound > cutoff) return infinity;
    }
    return score(gains[0], gains[1]);
}

std::optional<Choice> Brancher::choose(double bound, double cutoff, bool probes) {
    least_gain_ = 0.01 * std::max(0.0, std::min(cutoff - bound, std::abs(bound)));
    rank_candidates(probes ? most_probed : 1);
    std::optional<Choice> best;
    double best_score = -infinity;
    for (const auto& [rank, item] : candidates_) {
        if (best && (rank > 0 || best_score == infinity)) break;
        Choice choice{item, {-infinity, -infinity}};
        const double score = probes && !costs_.knows(item) ? probe(choice, cutoff) : -rank;
        if (!best || score > best_score) best = choice, best_score = score;
    }
    if (!best) return {};
    const double reduced = relaxation_.reduced(best->item);
    best->bounds[reduced > 0] = std::max(best->bounds[reduced > 0], bound_against(bound, reduced));
    return best;
}

}  // namespace coverpack::tender
