#include "assignment/bounds/polytopes.hpp"

#include "base/random.hpp"
#include "base/vectorised.hpp"

namespace coverpack::assignment {
namespace {

constexpr double shake = 1e-10;
// A rate this small beside its terms is a rounding error.
constexpr double noise = 1e-8;

}  // namespace

Polytopes::Polytopes(const Model& model, size_t stride, WorkCounter& effort)
    : model_(model),
      stride_(stride),
      size_((model.n + stride - 1) / stride),
      m_(model.m),
      places_(padded(2 * m_)),
      quantities_(size_ * places_),
      costs_(size_ * places_, infinity),
      prices_(places_),
      direction_(places_),
      largest_(m_, 1),
      ranked_(m_) {
    Random random;
    for (size_t item = 0; item < size_; ++item) {
        for (size_t j = 0; j < m_; ++j) {
            const Window window = model.window(item * stride, j);
            if (!usable(window)) continue;
            const double size = std::abs(window.offset) + std::abs(window.unit) * window.upper;
            const double tiny = shake * (size > 0 ? size : 1e-3);
            const double lower = window.offset + window.unit * window.lower + tiny * random.fraction();
            const double width = window.upper - window.lower;
            const double more =
                width > 0 ? width * (window.unit + tiny / window.upper * random.fraction()) : 0;
            largest_[j] = std::max(largest_[j], window.upper);
            const size_t low = item * places_ + place(j, at_lower),
                         high = item * places_ + place(j, at_upper);
            quantities_[low] = window.lower, quantities_[high] = window.upper;
            costs_[low] = lower, costs_[high] = lower + more;
        }
        effort.spend(2 * m_);
    }
}

double Polytopes::cost(size_t item, const End* corner) const {
    double total = 0;
    for (size_t j = 0; j < m_; ++j) {
        if (corner[j] == unused) continue;
        const Window window = model_.window(item * stride_, j);
        total += window.offset + window.unit * quantity(item, j, corner[j]);
    }
    return total;
}

double Polytopes::cheapest(size_t item, const double* prices, End* corner) {
    const auto value = [&](size_t j, End end) {
        return costs_[item * places_ + place(j, end)] - prices[j] * quantity(item, j, end);
    };
    double largest = 1;
    for (size_t j = 0; j < m_; ++j) {
        corner[j] = unused;
        ranked_[j] = {std::min(value(j, at_lower), value(j, at_upper)), j};
        largest = std::max(largest, quantity(item, j, at_upper));
    }
    const lp::Choice choice = lp::choose(ranked_.data(), static_cast<int>(m_), model_.limits[item * stride_]);
    double margin = (choice.enter - choice.leave) / largest;
    for (int k = 0; k < choice.count; ++k) {
        const size_t j = ranked_[k].index;
        const double rise = value(j, at_upper) - value(j, at_lower);
        const double width = quantity(item, j, at_upper) - quantity(item, j, at_lower);
        corner[j] = rise < 0 ? at_upper : at_lower;
        if (width > 0) margin = std::min(margin, std::abs(rise) / width);
    }
    return margin;
}

void Polytopes::drop_noise(std::vector<double>& direction) const {
    double most = 0;
    for (size_t j = 0; j < m_; ++j) most = std::max(most, std::abs(direction[j]) * largest_[j]);
    for (size_t j = 0; j < m_; ++j) {
        if (std::abs(direction[j]) * largest_[j] < 1e-12 * most) direction[j] = 0;
    }
}

void Polytopes::aim(const std::vector<double>& prices, const std::vector<double>& direction) {
    for (size_t k = 0; k < 2 * m_; ++k) prices_[k] = prices[k / 2], direction_[k] = direction[k / 2];
}

// Tries each cell that could take the place of `leaving`, which is worth `value` and gains at `rate`. The
// corner is crowded if other cells are on. Which cell comes first cannot be predicted, so it does not branch
// on that.
COVERPACK_INLINE void Polytopes::try_entries(Move& first, const End* corner, bool is_crowded, int leaving,
                                             double value, double rate) const {
    const double *quantities = &quantities_[first.item * places_], *costs = &costs_[first.item * places_];
    const double least = rate + noise * std::abs(rate);
    const auto barrier = [&](size_t j) {
        return j < m_ && corner[j] != unused && static_cast<int>(j) != leaving ? infinity : least;
    };
    const Pack never = Pack{} + infinity;
    Pack times = never, found{}, places{0, 1, 2, 3};
    for (size_t k = 0; k < places_; k += lanes, places += lanes) {
        const Pack quantity = load(quantities + k), gain = load(&direction_[k]) * quantity;
        const Pack loss = load(costs + k) - load(&prices_[k]) * quantity - value;
        Pack floor = Pack{} + least;
        if (is_crowded) floor = Pack{barrier(k / 2), barrier(k / 2), barrier(k / 2 + 1), barrier(k / 2 + 1)};
        const Pack time = gain > floor ? loss / (gain - rate) : never;
        found = time < times ? places : found;
        times = lesser(time, times);
    }
    const double time = least_of(times);
    if (!(time < first.time)) return;
    const auto k = static_cast<size_t>(static_cast<int>(least_of(times == time ? found : never)));
    first.time = time, first.rate = direction_[k] * quantities[k] - rate;
    first.leaving = leaving, first.entering = static_cast<int>(k / 2), first.end = static_cast<End>(k % 2);
}

COVERPACK_VECTORISED Move Polytopes::first_move(Index item, const End* corner, double horizon) const {
    const Limits limits = model_.limits[item * stride_];
    int count = 0, last = 0;
    for (int j = 0; j < static_cast<int>(m_); ++j) {
        const bool is_on = corner[j] != unused;
        count += is_on, last = std::max(last, j * is_on);
    }
    Move first{horizon, 0, item};
    if (count < limits.most) try_entries(first, corner, count > 0, Move::none, 0, 0);
    for (int j = last, left = count; left > 0; --j) {
        if (corner[j] == unused) continue;
        --left;
        const size_t k = place(static_cast<size_t>(j), corner[j]);
        const double quantity = quantities_[item * places_ + k], rate = direction_[k] * quantity;
        const double value = costs_[item * places_ + k] - prices_[k] * quantity;
        if (count > limits.least && value > first.time * rate && rate < 0)
            first = {value / rate, -rate, item, j};
        try_entries(first, corner, count > 1, j, value, rate);
    }
    first.time = first.rate > 0 ? std::max(0.0, first.time) : infinity;
    return first;
}

}  // namespace coverpack::assignment
