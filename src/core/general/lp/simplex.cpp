#include "general/lp/simplex.hpp"

#include "base/safe.hpp"
#include "base/vectorised.hpp"

namespace coverpack::general {
namespace {

// All data are whole, so a violation is measured in whole steps, apart from the noise of large numbers.
// It must also stay well below a step in each row, where it counts `effect` times.
double tolerance(double size, double effect = 1) {
    return (effect > 1e5 ? 1e-2 / effect : 1e-7) + 4e-16 * std::abs(size);
}

constexpr double move_that_blurs = 1e7;

COVERPACK_VECTORISED double squared_norm(const double* values, const double* scales, size_t count) {
    Pack sum{};
    for (size_t k = 0; k < count; k += lanes) {
        const Pack scaled = load(values + k) * load(scales + k);
        sum += scaled * scaled;
    }
    return sum_of(sum);
}

}  // namespace

Simplex::Simplex(const Matrix& matrix, WorkCounter& work)
    : matrix_(matrix),
      work_(work),
      slot_(matrix.n, none),
      seat_(matrix.m, none),
      rate_(matrix.padded_n),
      trial_(matrix.padded_n),
      direction_(padded(matrix.m + 1)),
      image_(direction_),
      seated_(direction_),
      events_(matrix.padded_n) {
    const size_t n = matrix.padded_n, arrays = matrix.linked.empty() ? 5 : 7;
    state_.reals.resize(arrays * n + 3 * matrix.m);
    double* next = state_.reals.data();
    for (double** array : {&lower_, &upper_, &reduced_, &own_, &side_}) *array = next, next += n;
    for (double** array : {&activity_, &price_, &row_side_}) *array = next, next += matrix.m;
    zeros_.resize(matrix.linked.empty() ? n : 0);
    width_ = matrix.linked.empty() ? zeros_.data() : next;
    link_ = matrix.linked.empty() ? zeros_.data() : next + n;
    for (size_t j = 0; j < matrix.n; ++j) {
        const Column& column = matrix.program.columns[j];
        lower_[j] = column.lower, upper_[j] = column.upper, width_[j] = column.width;
    }
    state_.attached = matrix.linked;
    restart();
}

void Simplex::set_cutoff(const Money& cutoff) {
    cutoff_ = cutoff - matrix_.program.settled;
    inner_cutoff_ = safe::upper_sum(nearest(cutoff_.whole_part()), cutoff_.rest());
}

void Simplex::restore(const State& state) {
    for (const uint32_t j : state_.basic) {
        if (j != none) slot_[j] = none;
    }
    for (const uint32_t row : state_.tight) seat_[row] = none;
    std::copy(state.reals.begin(), state.reals.end(), state_.reals.begin());
    state_.basic = state.basic, state_.tight = state.tight, state_.inverse = state.inverse;
    state_.attached = state.attached;
    state_.objective = state.objective, state_.largest_move = state.largest_move;
    state_.updates = state.updates, state_.is_stale = state.is_stale,
    state_.is_displaced = state.is_displaced;
    for (uint32_t k = 0; k < size(); ++k) slot_[state_.basic[k]] = seat_[state_.tight[k]] = k;
    work_.spend(state.bytes() / 64);
}

Simplex::Outcome Simplex::solve(size_t most_steps) {
    const auto is_plain = [&](uint32_t j) { return !is_attached(j); };
    state_.attached.erase(std::remove_if(state_.attached.begin(), state_.attached.end(), is_plain),
                          state_.attached.end());
    const Outcome outcome = iterate(std::min(most_steps, 100 + 20 * matrix_.m + matrix_.n));
    return outcome == Outcome::cut_off || prove_bound() ? outcome : Outcome::cut_off;
}

Simplex::Outcome Simplex::iterate(size_t most_steps) {
    for (size_t step = 0; step < most_steps; ++step) {
        work_.spend(60 + matrix_.n / 2 + matrix_.m + size() * (8 + size() / 8));
        if ((state_.is_stale || state_.updates > 100 + 2 * size()) && !refactor()) restart();
        if (state_.largest_move > move_that_blurs) refresh_values();
        if (state_.is_displaced) meet_tight_rows();
        Departure departure = choose_departure();
        if (departure.score == 0) return Outcome::solved;
        const uint32_t leaving = departure.slot == none ? none : state_.basic[departure.slot];
        release(departure);
        aim(departure);
        const Arrival arrival = walk(departure.violation);
        if (arrival.kind == Arrival::cut_off) return Outcome::cut_off;
        if (arrival.kind == Arrival::nothing) return restart(), Outcome::stalled;
        advance(arrival.time);
        admit(departure.slot, arrival);
        meet_tight_rows();
        if (leaving != none) settle(leaving);
    }
    return Outcome::stalled;
}

// Dual steepest edge for the columns, and each row's own scale for the rows.
Simplex::Departure Simplex::choose_departure() {
    Departure best;
    const auto consider = [&](uint32_t slot, uint32_t row, double below, double above, double weight) {
        const double violation = std::max(below, above), score = violation * violation / weight;
        if (score > best.score) best = {slot, row, below > above ? 1.0 : -1.0, violation, score};
    };
    for (size_t seat = 0; seat < size(); ++seat) direction_[seat] = matrix_.typical[state_.tight[seat]];
    for (uint32_t slot = 0; slot < size(); ++slot) {
        const uint32_t j = state_.basic[slot];
        const double at = value(j), top = is_attached(j) ? width_[j] * own_[matrix_.parent[j]] : upper_[j];
        if (std::max(lower_[j] - at, at - top) > tolerance(at, matrix_.largest[j]))
            consider(slot, none, lower_[j] - at, at - top,
                     squared_norm(state_.inverse.row(slot), direction_.data(), size()));
    }
    const double *at_least = matrix_.at_least.data(), *at_most = matrix_.at_most.data(),
                 *activity = activity_;
    for (uint32_t row = 0; row < matrix_.m; ++row) {
        const double below = at_least[row] - activity[row], above = activity[row] - at_most[row];
        const double violation = std::max({below, above, 0.0}),
                     weight = 2 * matrix_.typical[row] * matrix_.typical[row];
        // This test is seldom passed, so it comes first.
        if (violation * violation > best.score * weight && violation > tolerance(activity[row]) &&
            seat_[row] == none)
            consider(none, row, below, above, weight);
    }
    return best;
}

// Takes the departing column or slack to its limit. Its slot stays empty until another arrives.
void Simplex::release(Departure& departure) {
    if (const uint32_t row = departure.row; row != none) {
        tighten_row(row);
        row_side_[row] = matrix_.at_least[row] == matrix_.at_most[row] ? 0 : departure.direction;
        departure.slot = seat_[row];
        return;
    }
    const uint32_t j = state_.basic[departure.slot];
    if (is_attached(j)) relink(j, departure.direction > 0 ? 0 : width_[j]);
    const double target = is_attached(j) ? 0 : departure.direction > 0 ? lower_[j] : upper_[j];
    move(j, target - own_[j]);
    own_[j] = target, side_[j] = is_fixed(j) ? 0 : departure.direction;
    slot_[j] = state_.basic[departure.slot] = none;
}

void Simplex::admit(uint32_t slot, const Arrival& arrival) {
    if (arrival.kind == Arrival::row) {
        gathered_.assign(1, {arrival.index, -1});
    } else {
        state_.basic[slot] = arrival.index, slot_[arrival.index] = slot;
        side_[arrival.index] = reduced_[arrival.index] = 0;
    }
    solve_gathered();
    if (image_[slot] == 0) image_[slot] = 1, state_.is_stale = true;
    state_.inverse.replace(slot, image_.data());
    ++state_.updates;
    if (arrival.kind == Arrival::row) drop_seat(slot, arrival.index);
}

void Simplex::move(uint32_t j, double change) {
    own_[j] += change;
    for (const auto& [row, value] : matrix_.columns[j]) activity_[row] += value * change;
    state_.largest_move = std::max(state_.largest_move, std::abs(change) * matrix_.largest[j]);
    for (const uint32_t child : matrix_.children[j]) {
        if (link_[child] == 0) continue;
        for (const auto& [row, value] : matrix_.columns[child])
            activity_[row] += value * link_[child] * change;
    }
}

// Takes a nonbasic column to its other bound. A parent must be nonbasic too.
void Simplex::flip(uint32_t j) {
    side_[j] = -side_[j];
    if (!is_attached(j)) return move(j, (side_[j] > 0 ? lower_[j] : upper_[j]) - own_[j]);
    relink(j, side_[j] > 0 ? 0 : width_[j]);
    if (own_[j] != 0) move(j, -own_[j]);
}

// Changes what a child counts from, and keeps its value.
void Simplex::relink(uint32_t child, double link) {
    const uint32_t parent = matrix_.parent[child];
    const double change = link - link_[child];
    if (change == 0) return;
    link_[child] = link;
    own_[child] -= change * own_[parent];
    reduced_[parent] += change * reduced_[child];
    if (!is_basic(parent)) return;
    if (is_basic(child)) return state_.inverse.add(slot_[child], -change, slot_[parent]);
    state_.is_stale = true;
}

void Simplex::detach(uint32_t child) {
    relink(child, 0);
    upper_[child] = width_[child] * upper_[matrix_.parent[child]];
    width_[child] = 0;
    if (is_fixed(child)) side_[child] = 0;
    if (is_basic(child)) return;
    const double target = side_[child] < 0 ? upper_[child] : 0;
    if (own_[child] != target) move(child, target - own_[child]), state_.is_stale = true;
}

// The children of a parent that can no longer move become plain columns.
void Simplex::settle(uint32_t j) {
    if (!is_fixed(j) || is_basic(j)) return;
    for (const uint32_t child : matrix_.children[j]) {
        if (is_attached(child)) detach(child);
    }
}

bool Simplex::narrow(uint32_t j, double lower, double upper) {
    if (is_attached(j)) detach(j);
    lower_[j] = std::max(lower_[j], lower), upper_[j] = std::min(upper_[j], upper);
    if (lower_[j] > upper_[j]) return false;
    if (is_basic(j)) return true;
    if (const double change = std::clamp(own_[j], lower_[j], upper_[j]) - own_[j]; change != 0) {
        move(j, change);
        state_.objective += reduced_[j] * change;
        state_.is_displaced = true;
    }
    if (is_fixed(j)) side_[j] = 0, settle(j);
    return true;
}

}  // namespace coverpack::general
