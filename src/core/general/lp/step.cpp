// One step of the dual simplex: the prices move along a direction for as long as the bound rises.
#include "base/vectorised.hpp"
#include "general/lp/simplex.hpp"

namespace coverpack::general {
namespace {

constexpr double never = selection::BreakpointQueue::never;
constexpr size_t short_row = 64;  // columns of the program, at least, for each of its entries
constexpr double least_slope = 5e-8;
constexpr double least_pivot = 1e-9;  // of the size of its terms

COVERPACK_VECTORISED void add_multiple(double* sum, double factor, const double* values, size_t count) {
    for (size_t j = 0; j < count; j += lanes) store(sum + j, load(sum + j) + factor * load(values + j));
}

// Adds several weighted rows in one pass.
COVERPACK_VECTORISED void add_rows(double* sum, const std::pair<double, const double*>* rows,
                                   size_t row_count, size_t count) {
    for (size_t j = 0; j < count; j += 2 * lanes) {
        Pack left = load(sum + j), right = load(sum + j + lanes);
        for (size_t r = 0; r < row_count; ++r) {
            left += rows[r].first * load(rows[r].second + j);
            right += rows[r].first * load(rows[r].second + j + lanes);
        }
        store(sum + j, left), store(sum + j + lanes, right);
    }
}

COVERPACK_VECTORISED double earliest(const selection::BreakpointQueue& events) { return events.earliest(); }

COVERPACK_VECTORISED void reschedule(selection::BreakpointQueue& events, uint32_t j, double time) {
    events.update(j, time);
}

COVERPACK_VECTORISED void schedule(selection::BreakpointQueue& events, const double* reduced,
                                   const double* rate, const double* side, size_t count) {
    for (size_t j = 0; j < count; j += lanes) {
        const Pack falls = load(rate + j);
        events.set(j, load(side + j) * falls > 0 ? load(reduced + j) / falls : Pack{} + never);
    }
    events.start(count);
}

}  // namespace

// Adds the tight rows, weighted by seat, to an array by column. Parents then get their linked children's.
void Simplex::combine_rows(const double* weights, double* sum) {
    size_t work = attached().size();
    dense_rows_.clear();
    for (size_t seat = 0; seat < size(); ++seat) {
        if (weights[seat] == 0) continue;
        const uint32_t row = state_.tight[seat];
        if (const double* dense = matrix_.dense_row(row)) {
            dense_rows_.emplace_back(weights[seat], dense);
            work += matrix_.n / 8;
        } else {
            for (const auto& [j, value] : matrix_.rows[row]) sum[j] += weights[seat] * value;
            work += matrix_.rows[row].size();
        }
    }
    add_rows(sum, dense_rows_.data(), dense_rows_.size(), matrix_.padded_n);
    for (const uint32_t child : attached()) sum[matrix_.parent[child]] += link_[child] * sum[child];
    work_.spend(work);
}

// Many steps of a large program only price one short row, such as a class. Those touch no other column.
bool Simplex::aim_along_one_row() {
    const size_t last = size() - 1;
    const uint32_t row = state_.tight[last];
    if (!matrix_.linked.empty() || matrix_.rows[row].size() * short_row > matrix_.n) return false;
    for (size_t seat = 0; seat < last; ++seat) {
        if (direction_[seat] != 0) return false;
    }
    if (only_row_ == none) {
        std::fill(rate_.begin(), rate_.end(), 0);
        schedule(events_, reduced_, rate_.data(), side_, matrix_.padded_n);
    } else {
        for (const Element& entry : matrix_.rows[only_row_])
            rate_[entry.index] = 0, reschedule(events_, entry.index, never);
    }
    for (const auto& [j, value] : matrix_.rows[only_row_ = row]) {
        rate_[j] = direction_[last] * value;
        reschedule(events_, j, time_of(j));
    }
    return true;
}

void Simplex::aim(const Departure& departure) {
    const double* row = state_.inverse.row(departure.slot);
    for (size_t seat = 0; seat < size(); ++seat) direction_[seat] = -departure.direction * row[seat];
    if (aim_along_one_row()) return;
    std::fill(rate_.begin(), rate_.end(), 0);
    combine_rows(direction_.data(), rate_.data());
    only_row_ = none;
    schedule(events_, reduced_, rate_.data(), side_, matrix_.padded_n);
}

double Simplex::time_of(uint32_t j) const { return side_[j] * rate_[j] > 0 ? reduced_[j] / rate_[j] : never; }

// The first tight row whose price reaches 0.
Simplex::Arrival Simplex::first_row() const {
    Arrival first{Arrival::nothing, none, never / 2};
    for (uint32_t seat = 0; seat < size(); ++seat) {
        const uint32_t row = state_.tight[seat];
        if (row_side_[row] * direction_[seat] >= 0) continue;
        const double time = std::max(0.0, -price_[row] / direction_[seat]);
        if (time < first.time) first = {Arrival::row, seat, time};
    }
    return first;
}

// How much the slope falls when a column changes sides. A child cannot while its parent is basic.
double Simplex::loss_at(uint32_t j) const {
    if (!is_attached(j)) return std::abs(rate_[j]) * (upper_[j] - lower_[j]);
    const uint32_t parent = matrix_.parent[j];
    return is_basic(parent) ? infinity : std::abs(rate_[j]) * width_[j] * own_[parent];
}

// Whether a column's rate is only what rounding left of a sum that is 0. It leaves the column gathered.
bool Simplex::is_noise(uint32_t j) {
    gather_column(j);
    double sum = 0, terms = 0;
    for (const auto& [seat, value] : gathered_) {
        sum += direction_[seat] * value;
        terms += std::abs(direction_[seat] * value);
    }
    return std::abs(sum) <= least_pivot * terms;
}

void Simplex::pass(uint32_t j) {
    const double link = link_[j];
    flip(j);
    if (!is_attached(j)) return;
    const uint32_t parent = matrix_.parent[j];
    rate_[parent] += (link_[j] - link) * rate_[j];
    reschedule(events_, parent, time_of(parent));
}

// Passes breakpoints until the bound stops rising, or is proved to be above the cutoff.
Simplex::Arrival Simplex::walk(double slope) {
    const Arrival row = first_row();
    bool may_prove = true;
    for (double now = 0;;) {
        const double key = earliest(events_);
        const auto j = static_cast<uint32_t>(events_.position_of(key));
        const Arrival next = key < row.time ? Arrival{Arrival::column, j, std::max(now, time_of(j))} : row;
        const double lacking = std::max(0.0, inner_cutoff_ - state_.objective);
        const bool is_endless = next.kind == Arrival::nothing;
        if (is_endless || (may_prove && slope * (next.time - now) > lacking)) {
            const double ample =
                now + 4 * (lacking + matrix_.perturbation + 1e-6 * matrix_.cost_size) / slope;
            const double time = is_endless ? ample : std::min(next.time, ample);
            if (proves_step(time))
                return state_.objective += slope * (time - now), Arrival{Arrival::cut_off, j, time};
            may_prove = false;
        }
        if (is_endless) return next;
        if (next.kind == Arrival::column) reschedule(events_, j, never);
        const double loss = next.kind == Arrival::row ? infinity : loss_at(j);
        const bool is_last = slope - loss < least_slope;
        if (is_last && next.kind == Arrival::column && is_noise(j)) continue;
        state_.objective += slope * (next.time - now);
        if (is_last) return next;
        now = next.time, slope -= loss;
        pass(j);
        work_.spend(30);
    }
}

void Simplex::advance(double time) {
    for (size_t seat = 0; seat < size(); ++seat) price_[state_.tight[seat]] += time * direction_[seat];
    if (only_row_ == none) return add_multiple(reduced_, -time, rate_.data(), matrix_.padded_n);
    for (const Element& entry : matrix_.rows[only_row_]) reduced_[entry.index] -= time * rate_[entry.index];
}

}  // namespace coverpack::general
