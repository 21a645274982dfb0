#include "selection/walk.hpp"

#include "base/vectorised.hpp"

namespace coverpack::selection {
namespace {

constexpr size_t width = 8;  // floats in a vector
constexpr float prohibitive = 1e20f;

float narrow(double value) { return static_cast<float>(std::clamp(value, -1e9, 1e9)); }
float above(float value) { return value > 0 ? value : 0; }

}  // namespace

// Costs are in units of the distance from the sieve's bound to the cutoff.
Walk::Walk(const Core& core, const Sieve& sieve, double cutoff, unsigned seed)
    : items_(core.size()),
      size_((items_ / width + 1) * width),
      shifts_(sieve.rows() * size_),
      costs_(size_),
      barred_(size_),
      scores_(size_),
      free_at_(size_),
      is_flipped_(size_),
      random_(seed + 1) {
    const double gap = cutoff - sieve.bound();
    for (size_t item = 0; item < items_; ++item) costs_[item] = narrow(sieve.flip_cost(item) / gap);
    for (size_t j = 0; j < sieve.rows(); ++j) {
        const double unit = core.rows[j].typical;
        const Range box = sieve.box(j, cutoff);
        const auto rate = [&](double residual) {
            return residual == 0 ? 0
                                 : narrow(sieve.penalty_at(j, residual) / gap * unit / std::abs(residual));
        };
        lanes_.push_back({narrow(sieve.residual(j) / unit), narrow((box.least - 0.25) / unit),
                          narrow((box.most + 0.25) / unit), rate(box.most / 2), rate(box.least / 2)});
        for (size_t item = 0; item < items_; ++item)
            shifts_[j * size_ + item] = narrow(sieve.shift(item, j) / unit);
    }
    for (size_t count = 0; count < 4; ++count) flip(random_() % items_);
}

COVERPACK_VECTORISED void Walk::choose(size_t& first, size_t& second) {
    float best = prohibitive;
    float* scores = scores_.data();
    for (size_t a = 0; a < items_; ++a) {
        if (barred_[a] > 0) continue;
        const size_t from = (a + 1) / width * width;
        for (size_t b = from; b < size_; ++b) scores[b] = costs_[a] + costs_[b] + barred_[b];
        for (size_t j = 0; j < lanes_.size(); ++j) {
            const Lane lane = lanes_[j];
            const float *shifts = &shifts_[j * size_], left = lane.residual - shifts[a],
                        outside_rate = outside_rate_;
#pragma omp simd
            for (size_t b = from; b < size_; ++b) {
                const float residual = left - shifts[b];
                const float shortage = lane.short_rate * residual, surplus = -lane.surplus_rate * residual;
                const float over = residual - lane.high, under = lane.low - residual;
                scores[b] += (shortage > surplus ? shortage : surplus) +
                             outside_rate * above(over > under ? over : under);
            }
        }
        for (size_t b = a + 1; b <= items_; ++b) {
            if (scores[b] < best) best = scores[b], first = a, second = b;
        }
    }
}

void Walk::flip(size_t item) {
    if (item >= items_) return;
    for (size_t j = 0; j < lanes_.size(); ++j) {
        float& shift = shifts_[j * size_ + item];
        lanes_[j].residual -= shift;
        shift = -shift;
    }
    costs_[item] = -costs_[item];
    is_flipped_[item] ^= 1;
    free_at_[item] = steps_ + 2 + random_() % (2 + items_ / 12);
}

bool Walk::step() {
    ++steps_;
    for (size_t item = 0; item < items_; ++item) barred_[item] = free_at_[item] > steps_ ? prohibitive : 0;
    size_t first = items_, second = items_;
    choose(first, second);
    flip(first);
    flip(second);
    const bool inside = std::all_of(lanes_.begin(), lanes_.end(), [](const Lane& lane) {
        return lane.low <= lane.residual && lane.residual <= lane.high;
    });
    outside_rate_ = std::clamp(outside_rate_ * (inside ? 0.97f : 1.01f), 0.01f, 1e4f);
    return inside;
}

std::vector<uint32_t> Walk::flipped() const {
    std::vector<uint32_t> items;
    for (uint32_t item = 0; item < items_; ++item) {
        if (is_flipped_[item]) items.push_back(item);
    }
    return items;
}

}  // namespace coverpack::selection
