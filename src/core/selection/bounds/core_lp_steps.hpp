// The small steps that both halves of the relaxation take. They are inline so that they vectorise.
#pragma once

#include "selection/bounds/core_lp.hpp"

namespace coverpack::selection {

inline void add_down(double& sum, double term) { sum = safe::lower_sum(sum, term); }

inline double side_of(State state) {
    constexpr double sides[] = {1, -1, 0, 0, 0};
    return sides[static_cast<int>(state)];
}

inline void CoreLp::remember(size_t position, size_t row) {
    trail_.push_back({item_[position], static_cast<uint32_t>(row), quantity_[row * stride_ + position],
                      cost_[position], state_[position]});
}

inline void CoreLp::set_state(size_t position, State state) {
    remember(position);
    if (supplies(state) != supplies(state_[position])) {
        const double sign = supplies(state) ? -1 : 1;
        for (size_t j = 0; j < rows_; ++j) residual_[j] += sign * quantity_[j * stride_ + position];
    }
    state_[position] = state;
    side_[position] = side_of(state);
}

// The price passes a segment's slope, upwards (1) or downwards (-1).
inline void CoreLp::cross(size_t row, const Segment& segment, double direction) {
    const size_t position = position_[segment.owner];
    const State state = state_[position];
    const double width = direction * segment.width;
    if (supplies(state)) residual_[row] -= width;
    if (state == State::fixed_on) {
        need_[row] -= width;
        add_down(fixed_cost_, segment.slope * width);
        steps_ += 1;
    } else if (state != State::fixed_off) {
        remember(position, row);
        quantity_[row * stride_ + position] += width;
        add_down(cost_[position], segment.slope * width);
        reduced_[position] += (segment.slope - price_[row]) * width;
    }
}

// Works out the reduced costs and the bound from the prices alone.
inline void CoreLp::evaluate() {
    COVERPACK_ASSERT(prices_lie_at_cursors());
    Pack gains{};
    for (size_t first = 0; first < free_; first += lanes) {
        Pack reduced = load(&cost_[first]);
        for (size_t j = 0; j < rows_; ++j) reduced -= price_[j] * load(&quantity_[j * stride_ + first]);
        store(&reduced_[first], reduced);
        gains += lesser(reduced, Pack{}) * load(&open_[first]);
    }
    double sum = sum_of(gains), size = 0;
    const double gain = -sum;
    for (size_t j = 0; j < rows_; ++j) {
        sum += price_[j] * need_[j];
        size += std::abs(price_[j]) * core_.rows[j].reach;
    }
    margin_ = safe::error(size + gain, operations()) + safe::error(gain, static_cast<double>(free_)) +
              safe::error(std::abs(fixed_cost_), 2);
    estimate_ = sum + fixed_cost_;
    bound_ = estimate_ - margin_;
    if (!(std::abs(bound_) < infinity)) bound_ = -infinity;
    stale_ = false;
}

// Drops the basis and keeps the prices, which is always a valid place to go on from.
inline void CoreLp::restart() {
    evaluate();
    inverse_.clear();
    std::fill_n(row_state_, rows_, adrift);
    for (size_t position = 0; position < free_; ++position) {
        const State favoured = reduced_[position] < 0 ? State::on : State::off;
        if (state_[position] != favoured) set_state(position, favoured);
    }
}

}  // namespace coverpack::selection
