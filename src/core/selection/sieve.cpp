#include "selection/sieve.hpp"

namespace coverpack::selection {
namespace {

constexpr double slightly_less = 1 - 1e-7;  // covers the rounding of every sum of penalties

}  // namespace

Sieve::Sieve(const Core& core, const Relaxation& relaxation, const std::vector<uint8_t>& on)
    : prices_(relaxation.prices(), relaxation.prices() + core.rows.size()), bound_(relaxation.bound()) {
    for (size_t j = 0; j < core.rows.size(); ++j) {
        start_.push_back(relaxation.need(j));
        for (const int direction : {1, -1}) {
            Slope slope{{0, 0, infinity}};
            const Segment* segment = &core.rows[j].segments[relaxation.cursor(j) - (direction < 0)];
            for (; std::abs(segment->slope) < infinity; segment += direction) {
                Step& last = slope.back();
                last.rate = std::max(0.0, direction * (segment->slope - prices_[j])) * slightly_less;
                slope.push_back(
                    {last.distance + segment->width, last.penalty + last.rate * segment->width, infinity});
            }
            (direction > 0 ? up_ : down_).push_back(std::move(slope));
        }
    }
    for (uint32_t item = 0; item < core.size(); ++item) {
        const double reduced = relaxation.reduced_at(item) * slightly_less, sign = on[item] ? -1 : 1;
        start_cost_ += std::max(0.0, -sign * reduced);
        flip_cost_.push_back(sign * reduced);
        rounding_ += epsilon * core.size() * std::abs(reduced);
        for (size_t j = 0; j < rows(); ++j) {
            shifts_.push_back(sign * relaxation.quantity(item, j));
            if (on[item]) start_[j] -= relaxation.quantity(item, j);
        }
    }
}

double Sieve::penalty(const Slope& slope, double distance) {
    size_t k = 0;
    while (k + 1 < slope.size() && slope[k + 1].distance < distance) ++k;
    return distance == 0 ? 0 : slope[k].penalty + slope[k].rate * (distance - slope[k].distance);
}

double Sieve::reach(const Slope& slope, double spare) {
    size_t k = 0;
    while (k + 1 < slope.size() && slope[k + 1].penalty <= spare) ++k;
    return slope[k].distance + std::floor((spare - slope[k].penalty) / slope[k].rate);
}

Range Sieve::box(size_t row, double cutoff) const {
    const double spare = std::max(0.0, cutoff - bound_) / slightly_less;
    return {-reach(down_[row], spare), reach(up_[row], spare)};
}

bool Sieve::passes(const std::vector<uint32_t>& flipped, double cutoff) const {
    double spare = (cutoff - bound_) / slightly_less + rounding_ - start_cost_;
    for (const uint32_t item : flipped) spare -= flip_cost_[item];
    for (size_t j = 0; j < rows() && spare >= 0; ++j) {
        double residual = start_[j];
        for (const uint32_t item : flipped) residual -= shift(item, j);
        spare -= penalty_at(j, residual);
    }
    return spare >= 0;
}

}  // namespace coverpack::selection
