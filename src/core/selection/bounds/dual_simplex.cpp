// One iteration picks a basic value that is out of range, moves the prices in the direction that lets it
// go, and walks on past every segment and item until the dual function stops rising.
#include <new>

#include "base/vectorised.hpp"
#include "selection/bounds/core_lp_steps.hpp"

namespace coverpack::selection {
namespace {

constexpr double tolerance = 1e-9;  // like the other small numbers here, it only steers
constexpr size_t rows_at_a_glance = 24;
constexpr size_t events_between_checks = 4096;

}  // namespace

double CoreLp::stiffness(size_t slot) const {
    double sum = 0;
    for (size_t seat = 0; seat < inverse_.size(); ++seat) {
        const double entry = inverse_.row(slot)[seat] * core_.rows[tight_[seat]].typical;
        sum += entry * entry;
    }
    return 1 / sum;
}

double CoreLp::left_to_pivot(size_t row) const {
    double value = residual_[row];
    const double* quantities = &quantity_[row * stride_];
    for (size_t slot = 0; slot < inverse_.size(); ++slot)
        value -= value_[slot] * quantities[position_[basic_[slot]]];
    return value;
}

// How far a pinned row's pivot is outside its segment: negative below it, positive above.
double CoreLp::violation_of_row(size_t row, bool& past_segment) {
    const double value = left_to_pivot(row);
    past_segment = value > 0 && row_state_[row] == pinned;
    if (!past_segment) return value;
    const Segment& segment = core_.rows[row].segments[cursor_[row]];
    const State owner = state(segment.owner);
    double share = supplies(owner);
    if (owner == State::fractional)
        share = value_[std::find(basic_, basic_ + inverse_.size(), segment.owner) - basic_];
    return std::max(0.0, value - share * segment.width);
}

CoreLp::Departure CoreLp::release_row(size_t row, double violation, bool past_segment) {
    if (past_segment) cross(row, core_.rows[row].segments[cursor_[row]++], 1);
    const size_t slot = inverse_.size();
    for (size_t a = 0; a < slot; ++a) scratch_[a] = quantity_[row * stride_ + position_[basic_[a]]];
    inverse_.grow(scratch_.data());
    basic_[slot] = vacant;
    tight_[slot] = static_cast<uint32_t>(row);
    row_state_[row] = tight;
    return {slot, violation > 0 ? 1.0 : -1.0, std::abs(violation)};
}

CoreLp::Departure CoreLp::release_item(size_t slot) {
    const bool on = value_[slot] > 1;
    set_state(position_[basic_[slot]], on ? State::on : State::off);
    basic_[slot] = vacant;
    return {slot, on ? 1.0 : -1.0, on ? value_[slot] - 1 : -value_[slot]};
}

// Picks the value that is furthest out of range, by the steepest-edge measure. False if none is.
bool CoreLp::choose_departure(Departure& departure) {
    const size_t size = inverse_.size();
    for (size_t seat = 0; seat < padded(size); ++seat)
        scratch_[seat] = seat < size ? residual_[tight_[seat]] : 0;
    for (size_t slot = 0; slot < size; ++slot) {
        if (basic_[slot] != vacant) continue;
        const double value = dot(inverse_.row(slot), scratch_.data(), size);
        departure = {slot, value > 0 ? 1.0 : -1.0, std::abs(value)};
        return true;
    }
    double best = 0, row_violation = 0;
    size_t best_slot = size, best_row = rows_;
    bool past_segment = false;
    for (size_t slot = 0; slot < size; ++slot) {
        value_[slot] = dot(inverse_.row(slot), scratch_.data(), size);
        const double violation = std::max(-value_[slot], value_[slot] - 1);
        if (violation <= tolerance) continue;
        const double score = violation * violation * stiffness(slot);
        if (score > best) best = score, best_slot = slot;
    }
    // With many rows, looking at all of them would cost far more than the step itself.
    for (size_t seen = 0; seen < rows_ && (best == 0 || seen < rows_at_a_glance); ++seen) {
        const size_t row = next_row_;
        next_row_ = row + 1 < rows_ ? row + 1 : 0;
        if (row_state_[row] == tight) continue;
        bool past = false;
        const double violation = violation_of_row(row, past), relative = violation / core_.rows[row].typical;
        if (std::abs(relative) <= tolerance && std::abs(violation) < 0.5) continue;
        const double score = 0.5 * relative * relative;
        if (score > best) best = score, best_row = row, row_violation = violation, past_segment = past;
    }
    if (best == 0) return false;
    departure =
        best_row < rows_ ? release_row(best_row, row_violation, past_segment) : release_item(best_slot);
    return true;
}

// Finds when a tight row's price meets its next segment. Those of items fixed off no longer count.
void CoreLp::look_ahead(size_t seat) {
    const size_t row = tight_[seat];
    const double direction = direction_[seat];
    if (direction == 0) return void(row_time_[seat] = infinity);
    const int step = direction > 0 ? 1 : -1;
    const Segment* next = &core_.rows[row].segments[cursor_[row] - (step < 0)];
    for (; state(next->owner) == State::fixed_off; next += step) cursor_[row] += step;
    row_time_[seat] = (next->slope - price_[row]) / direction;
}

double CoreLp::time_of(size_t position) const {
    return side_[position] * rate_[position] > least_rate_ ? reduced_[position] / rate_[position] : infinity;
}

// Sets the direction of the prices, the rate at which each reduced cost falls, and the first events.
void CoreLp::aim(const Departure& departure) {
    const size_t size = inverse_.size();
    double length = 0;
    for (size_t seat = 0; seat < size; ++seat) {
        direction_[seat] = departure.direction * inverse_.row(departure.slot)[seat];
        scratch_[seat] = std::abs(direction_[seat]) * core_.rows[tight_[seat]].typical;
        length += scratch_[seat];
    }
    least_rate_ = 1e-11 * length;
    for (size_t seat = 0; seat < size; ++seat) {
        if (scratch_[seat] < 1e-3 * least_rate_) direction_[seat] = 0;
        passed_[seat] = price_[tight_[seat]];
        look_ahead(seat);
    }
    for (size_t first = 0; first == 0 || first < free_; first += lanes) {
        Pack rate{};
        for (size_t seat = 0; seat < size; ++seat)
            rate += direction_[seat] * load(&quantity_[tight_[seat] * stride_ + first]);
        store(&rate_[first], rate);
        events_.set(first, load(&side_[first]) * rate > least_rate_ ? load(&reduced_[first]) / rate
                                                                    : Pack{} + infinity);
    }
    events_.start(free_);
}

// Takes the events in order until the slope of the dual function is used up, or it has risen by `wanted`.
CoreLp::Arrival CoreLp::walk(double slope, double wanted) {
    double time = 0, key = events_.earliest();
    for (size_t count = 1;; ++count) {
        size_t seat = 0;
        for (size_t other = 1; other < inverse_.size(); ++other)
            seat = row_time_[other] < row_time_[seat] ? other : seat;
        const bool is_item = key < row_time_[seat] && key < BreakpointQueue::never / 2;
        const size_t position = events_.position_of(key);
        const double next = std::max(time, is_item ? time_of(position) : row_time_[seat]);
        if (!(next < BreakpointQueue::never / 2) && slope <= least_rate_) return {Arrival::nothing, 0, time};
        if (!(slope * (next - time) <= wanted))
            return {Arrival::cutoff, 0, std::min(next, time + 2 * wanted / slope)};
        if (count % events_between_checks == 0 && monitor_.should_stop()) return {Arrival::cutoff, 0, time};
        wanted -= slope * (next - time);
        estimate_ += slope * (next - time);
        time = next;
        if (is_item) {
            slope -= std::abs(rate_[position]);
            if (slope <= least_rate_) return {Arrival::item, position, time};
            set_state(position, state_[position] == State::on ? State::off : State::on);
            events_.update(position, infinity);
            key = events_.earliest();
            continue;
        }
        const size_t row = tight_[seat];
        const int step = direction_[seat] > 0 ? 1 : -1;
        const Segment& segment = core_.rows[row].segments[cursor_[row] - (step < 0)];
        const size_t owner = position_[segment.owner];
        const double loss = std::abs(direction_[seat]) * segment.width;
        if (supplies(state_[owner])) slope -= loss;
        // A fractional item's segment bends the path, so the step ends there too.
        if (state_[owner] == State::fractional || (supplies(state_[owner]) && slope <= least_rate_))
            return {Arrival::row, seat, time};
        cross(row, segment, step);
        cursor_[row] += step;
        passed_[seat] = segment.slope;
        look_ahead(seat);
        if (owner < free_) {
            rate_[owner] += loss;
            events_.update(owner, time_of(owner));
            key = events_.earliest();
        }
    }
}

// The bound relies on each price lying between the segments passed and those ahead, whatever the rounding.
void CoreLp::move(double time) {
    for (size_t seat = 0; seat < inverse_.size(); ++seat) {
        if (direction_[seat] == 0) continue;
        const size_t row = tight_[seat];
        const Segment* ahead = &core_.rows[row].segments[cursor_[row]];
        const double price = price_[row] + time * direction_[seat];
        if (!(std::abs(price) < 1e200))
            price_[row] = passed_[seat];
        else if (direction_[seat] > 0)
            price_[row] = std::min(std::max(price, passed_[seat]), ahead[0].slope);
        else
            price_[row] = std::max(std::min(price, passed_[seat]), ahead[-1].slope);
    }
    for (size_t first = 0; first < free_; first += lanes)
        store(&reduced_[first], load(&reduced_[first]) - time * load(&rate_[first]));
}

void CoreLp::pin(size_t slot, size_t seat, RowState state) {
    row_state_[tight_[seat]] = state;
    inverse_.shrink(slot, seat, scratch_.data());
    basic_[slot] = basic_[inverse_.size()];
    tight_[seat] = tight_[inverse_.size()];
}

void CoreLp::admit(size_t slot, const Arrival& arrival) {
    const size_t size = inverse_.size();
    if (arrival.kind == Arrival::item) {
        for (size_t seat = 0; seat < padded(size); ++seat) {
            scratch_[seat] = seat < size ? quantity_[tight_[seat] * stride_ + arrival.index] : 0;
        }
        for (size_t a = 0; a < size; ++a) image_[a] = dot(inverse_.row(a), scratch_.data(), size);
        inverse_.replace(slot, image_.data());
        set_state(arrival.index, State::fractional);
        basic_[slot] = item_[arrival.index];
    } else if (arrival.kind == Arrival::row) {
        // A pinned segment counts as not yet passed.
        const size_t row = tight_[arrival.index];
        const Segment* segments = core_.rows[row].segments.data();
        const bool downwards = direction_[arrival.index] < 0;
        cursor_[row] -= downwards;
        price_[row] = segments[cursor_[row]].slope;
        if (downwards) cross(row, segments[cursor_[row]], -1);
        pin(slot, arrival.index, pinned);
    } else {
        size_t seat = 0;
        const auto weight = [&](size_t b) { return std::abs(direction_[b]) * core_.rows[tight_[b]].typical; };
        for (size_t other = 1; other < size; ++other) seat = weight(other) > weight(seat) ? other : seat;
        pin(slot, seat, adrift);
    }
}

COVERPACK_VECTORISED CoreLp::Outcome CoreLp::iterate(double cutoff) try {
    if (stale_) evaluate();
    next_row_ = 0;
    const size_t most = 200 + 40 * rows_ + free_ / 4,
                 check_every = 1 + 20000 / (rows_ * (inverse_.stride() + 1) + free_);
    size_t false_alarms = 0;
    for (size_t count = 1; count <= most && false_alarms < 3; ++count) {
        if (count % check_every == 0 && monitor_.should_stop()) break;
        const double wanted = cutoff + 2 * margin_ - estimate_;
        if (wanted < 0) {
            evaluate();
            if (bound_ > cutoff) return Outcome::cut_off;
        }
        Departure departure;
        if (!choose_departure(departure)) {
            evaluate();
            return bound_ > cutoff ? Outcome::cut_off : Outcome::solved;
        }
        aim(departure);
        const Arrival arrival = walk(departure.slope, std::max(wanted, margin_));
        move(arrival.time);
        if (arrival.kind != Arrival::cutoff) {
            admit(departure.slot, arrival);
            continue;
        }
        evaluate();
        if (bound_ > cutoff) return Outcome::cut_off;
        restart();
        ++false_alarms;
    }
    restart();
    return bound_ > cutoff ? Outcome::cut_off : Outcome::stalled;
} catch (const std::bad_alloc&) {
    out_of_memory_ = true;
    return Outcome::stalled;
}

CoreLp::Outcome CoreLp::solve(double cutoff) {
    const Outcome outcome = iterate(cutoff);
    if (out_of_memory_) throw std::bad_alloc();
    return outcome;
}

}  // namespace coverpack::selection
