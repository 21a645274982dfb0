#include "selection/bounds/bound_filter.hpp"

namespace coverpack::selection {

BoundFilter::BoundFilter(const Core& core, const CoreLp& lp)
    : prices_(lp.prices(), lp.prices() + core.rows.size()),
      bound_(lp.bound()),
      operations_(lp.operations() + 2 * core.size()) {
    for (size_t j = 0; j < core.rows.size(); ++j) {
        start_.push_back(lp.need(j));
        operations_ += static_cast<double>(core.rows[j].segments.size());
        for (const int direction : {1, -1}) {
            Slope slope{{0, 0, infinity}};
            const Segment* segment = &core.rows[j].segments[lp.cursor(j) - (direction < 0)];
            for (; std::abs(segment->slope) < infinity; segment += direction) {
                Step& last = slope.back();
                last.rate = std::max(0.0, direction * (segment->slope - prices_[j]));
                slope.push_back(
                    {last.distance + segment->width, last.penalty + last.rate * segment->width, infinity});
            }
            (direction > 0 ? up_ : down_).push_back(std::move(slope));
        }
    }
    for (uint32_t item = 0; item < core.size(); ++item) {
        const bool on = core.reduced(item) < 0;
        const double reduced = lp.reduced_at(item), sign = on ? -1 : 1;
        start_cost_ += std::max(0.0, -sign * reduced);
        flip_cost_.push_back(sign * reduced);
        size_ += std::abs(reduced);
        for (size_t j = 0; j < rows(); ++j) {
            shifts_.push_back(sign * lp.quantity(item, j));
            if (on) start_[j] -= lp.quantity(item, j);
        }
    }
}

// The margin covers the rounding of all flips and penalties that fit into it.
double BoundFilter::spare(double cutoff) const {
    return safe::upper(cutoff - bound_, std::abs(cutoff - bound_) + 2 * size_, operations_);
}

double BoundFilter::penalty(const Slope& slope, double distance) {
    size_t k = 0;
    while (k + 1 < slope.size() && slope[k + 1].distance < distance) ++k;
    return distance == 0 ? 0 : slope[k].penalty + slope[k].rate * (distance - slope[k].distance);
}

double BoundFilter::reach(const Slope& slope, double spare) {
    size_t k = 0;
    while (k + 1 < slope.size() && slope[k + 1].penalty <= spare) ++k;
    return slope[k].distance + std::floor((spare - slope[k].penalty) / slope[k].rate);
}

Range BoundFilter::box(size_t row, double most) const {
    most = std::max(0.0, most);
    return {-reach(down_[row], most), reach(up_[row], most)};
}

bool BoundFilter::passes(const std::vector<uint32_t>& flipped, double cutoff) const {
    double left = spare(cutoff) - start_cost_;
    for (const uint32_t item : flipped) left -= flip_cost_[item];
    for (size_t j = 0; j < rows() && left >= 0; ++j) {
        double residual = start_[j];
        for (const uint32_t item : flipped) residual -= shift(item, j);
        left -= penalty_at(j, residual);
    }
    return left >= 0;
}

}  // namespace coverpack::selection
