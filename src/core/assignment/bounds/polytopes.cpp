#include "assignment/bounds/polytopes.hpp"

#include "base/random.hpp"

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
      largest_(m_, 1),
      ranked_(m_) {
    Random random;
    cells_.reserve(size_ * m_);
    for (size_t item = 0; item < model.n; item += stride) {
        for (size_t j = 0; j < m_; ++j) {
            const Window window = model.window(item, j);
            if (!usable(window)) {
                cells_.push_back({{0, 0}, {infinity, infinity}});
                continue;
            }
            const double size = std::abs(window.offset) + std::abs(window.unit) * window.upper;
            const double tiny = shake * (size > 0 ? size : 1e-3);
            const double lower = window.offset + window.unit * window.lower + tiny * random.fraction();
            const double width = window.upper - window.lower;
            const double more =
                width > 0 ? width * (window.unit + tiny / window.upper * random.fraction()) : 0;
            largest_[j] = std::max(largest_[j], window.upper);
            cells_.push_back({{window.lower, window.upper}, {lower, lower + more}});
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
    const Cell* cells = &cells_[item * m_];
    const auto value = [&](size_t j, End end) {
        return cells[j].cost[end] - prices[j] * cells[j].quantity[end];
    };
    double largest = 1;
    for (size_t j = 0; j < m_; ++j) {
        corner[j] = unused;
        ranked_[j] = {std::min(value(j, at_lower), value(j, at_upper)), j};
        largest = std::max(largest, cells[j].quantity[at_upper]);
    }
    const lp::Choice choice = lp::choose(ranked_.data(), static_cast<int>(m_), model_.limits[item * stride_]);
    double margin = (choice.enter - choice.leave) / largest;
    for (int k = 0; k < choice.count; ++k) {
        const size_t j = ranked_[k].index;
        const double rise = value(j, at_upper) - value(j, at_lower);
        const double width = cells[j].quantity[at_upper] - cells[j].quantity[at_lower];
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

Move Polytopes::first_move(Index item, const End* corner, const double* prices,
                           const double* direction) const {
    const Cell* cells = &cells_[item * m_];
    const int m = static_cast<int>(m_);
    Move first;
    double first_loss = 1;  // times are compared as fractions, to save the divisions
    const auto consider = [&](double loss, double rate, int leaving, int entering, End end) {
        if (loss * first.rate >= first_loss * rate) return;
        first_loss = loss;
        first = {0, rate, item, leaving, entering, end};
    };
    // Tries each cell that could take the place of `leaving`, which is worth `value` and gains at `rate`.
    const auto replace = [&](int leaving, double value, double rate) {
        const double least = rate + noise * std::abs(rate);
        for (int j = 0; j < m; ++j) {
            if (corner[j] != unused && j != leaving) continue;
            for (const End end : {at_lower, at_upper}) {
                const double quantity = cells[j].quantity[end], gain = direction[j] * quantity;
                if (gain <= least) continue;
                consider(cells[j].cost[end] - prices[j] * quantity - value, gain - rate, leaving, j, end);
            }
        }
    };
    const Limits limits = model_.limits[item * stride_];
    const auto count = m - std::count(corner, corner + m, unused);
    if (count < limits.most) replace(Move::none, 0, 0);
    for (int j = 0; j < m; ++j) {
        if (corner[j] == unused) continue;
        const double quantity = cells[j].quantity[corner[j]], rate = direction[j] * quantity;
        const double value = cells[j].cost[corner[j]] - prices[j] * quantity;
        if (count > limits.least && rate < 0) consider(-value, -rate, j, Move::none, unused);
        replace(j, value, rate);
    }
    if (first.rate > 0) first.time = std::max(0.0, first_loss / first.rate);
    return first;
}

}  // namespace coverpack::assignment
