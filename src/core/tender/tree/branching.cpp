#include "tender/tree/branching.hpp"

namespace coverpack::tender {

Branching Brancher::branching(uint32_t item, Side side) const {
    const double share = std::clamp(relaxation_.share(item), 0.01, 0.99);
    return {item, side, (side == open ? 1 - share : share) * relaxation_.scale(item), relaxation_.estimate()};
}

// What a branch gains far past the cutoff says nothing of how it does elsewhere.
void Brancher::learn(const Branching& branching, double reached, double cutoff) {
    const double gain =
        std::min({reached - branching.parent, 2 * (cutoff - branching.parent), 100 * branching.stake});
    samples_.emplace_back(Observation{branching, std::max(0.0, gain)}).teach(costs_);
}

// Items with whole shares come last, those with the least reduced cost first.
double Brancher::rank(uint32_t item, double least_gain) const {
    if (std::abs(relaxation_.share(item) - 0.5) > 0.499) return 1 + std::abs(relaxation_.reduced(item));
    const auto gain = [&](Side side) {
        const auto [all_gain, all_weight] = costs_.overall(side == open);
        const double rate = costs_.rate(item, side == open, (all_gain + 0.1) / (all_weight + 1), 1);
        return std::max(branching(item, side).stake * rate, least_gain);
    };
    return -gain(closed) * gain(open);
}

std::optional<Choice> Brancher::choose(double bound, double cutoff) const {
    const double least_gain = 0.01 * std::max(0.0, std::min(cutoff - bound, std::abs(bound)));
    std::optional<std::pair<double, uint32_t>> first;
    for (const uint32_t item : relaxation_.items()) {
        if (relaxation_.sides()[item] != undecided) continue;
        const std::pair ranked{rank(item, least_gain), item};
        if (!first || ranked < *first) first = ranked;
    }
    if (!first) return {};
    Choice choice{first->second, {-infinity, -infinity}};
    const double reduced = relaxation_.reduced(choice.item);
    choice.bounds[reduced > 0] = bound_against(bound, reduced);
    return choice;
}

}  // namespace coverpack::tender
