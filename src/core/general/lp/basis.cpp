// The basis of the simplex: solving with it, changing its size, and working it out afresh.
#include <new>

#include "general/lp/simplex.hpp"

namespace coverpack::general {

// Goes back to the basis of slacks, with all prices at 0.
void Simplex::restart() {
    std::fill(slot_.begin(), slot_.end(), none);
    std::fill(seat_.begin(), seat_.end(), none);
    std::fill_n(price_, matrix_.m, 0);
    state_.basic.clear(), state_.tight.clear(), state_.inverse.clear();
    state_.updates = 0, state_.is_stale = false;
    for (const uint32_t j : matrix_.linked) {
        if (is_attached(j)) link_[j] = matrix_.cost[j] < 0 ? width_[j] : 0;
    }
    refresh_reduced();
    for (uint32_t j = 0; j < matrix_.n; ++j) {
        side_[j] = is_fixed(j) ? 0 : reduced_[j] < 0 ? -1 : 1;
        own_[j] = is_attached(j) ? 0 : side_[j] < 0 ? upper_[j] : lower_[j];
    }
    refresh_values();
}

// Inverts the basis anew, short columns first. False if it is singular.
bool Simplex::refactor() {
    std::vector<uint32_t> columns(size(), none);
    columns.swap(state_.basic);
    const auto length = [&](uint32_t j) { return matrix_.columns[j].size() + matrix_.children[j].size(); };
    std::sort(columns.begin(), columns.end(),
              [&](uint32_t a, uint32_t b) { return std::pair(length(a), a) < std::pair(length(b), b); });
    state_.inverse.clear();
    while (state_.inverse.size() < size()) state_.inverse.grow();
    for (const uint32_t j : columns) {
        gather_column(j);
        solve_gathered();
        uint32_t best = none;
        double largest = 0;
        for (uint32_t slot = 0; slot < size(); ++slot) {
            if (image_[slot] == 0 || state_.basic[slot] != none) continue;
            const double pivot = std::abs(image_[slot]) / matrix_.typical[state_.tight[slot]];
            if (pivot > largest) best = slot, largest = pivot;
        }
        if (best == none) return false;
        state_.inverse.replace(best, image_.data());
        state_.basic[best] = j, slot_[j] = best;
    }
    state_.updates = 0, state_.is_stale = false;
    refresh_prices();
    refresh_values();
    return true;
}

void Simplex::refresh_reduced() {
    for (size_t seat = 0; seat < size(); ++seat) seated_[seat] = price_[state_.tight[seat]];
    price_columns(seated_.data(), reduced_);
}

// Brings the reduced costs of the basic columns back to 0. That of a fixed one does not matter.
void Simplex::refresh_prices() {
    refresh_reduced();
    for (size_t slot = 0; slot < size(); ++slot) {
        const uint32_t j = state_.basic[slot];
        if (is_fixed(j) || reduced_[j] == 0) continue;
        for (size_t seat = 0; seat < size(); ++seat)
            price_[state_.tight[seat]] += reduced_[j] * state_.inverse.row(slot)[seat];
    }
    refresh_reduced();
}

void Simplex::refresh_values() {
    for (int round = 0; round < 2; ++round) {
        std::fill_n(activity_, matrix_.m, 0);
        state_.objective = 0;
        for (uint32_t j = 0; j < matrix_.n; ++j) {
            const double at = value(j);
            if (at == 0) continue;
            state_.objective += matrix_.cost[j] * at;
            for (const auto& [row, value] : matrix_.columns[j]) activity_[row] += value * at;
        }
        work_.spend(matrix_.n + matrix_.program.entries.size() / 2);
        for (const uint32_t row : state_.tight)
            state_.objective += price_[row] * (limit_of(row) - activity_[row]);
        state_.largest_move = 0;
        meet_tight_rows();
        if (state_.largest_move < 1) break;
    }
    state_.largest_move = 0;
}

// Moves the basic columns so that each tight row is at its limit.
void Simplex::meet_tight_rows() {
    gathered_.clear();
    for (uint32_t seat = 0; seat < size(); ++seat) {
        const uint32_t row = state_.tight[seat];
        if (activity_[row] != limit_of(row)) gathered_.push_back({seat, limit_of(row) - activity_[row]});
    }
    solve_gathered();
    for (size_t slot = 0; slot < size(); ++slot) {
        if (image_[slot] != 0) move(state_.basic[slot], image_[slot]);
    }
    for (const uint32_t row : state_.tight) activity_[row] = limit_of(row);
    state_.is_displaced = false;
}

// Gives a row a seat, and its slack an empty slot.
void Simplex::tighten_row(uint32_t row) {
    const auto added = static_cast<uint32_t>(size());
    if (state_.inverse.bytes() > work_.monitor().memory_limit() / 4) throw std::bad_alloc();
    state_.inverse.grow();
    if (const double* dense = matrix_.dense_row(row)) {
        for (size_t slot = 0; slot < added; ++slot) {
            double entry = dense[state_.basic[slot]];
            for (const uint32_t child : matrix_.children[state_.basic[slot]])
                entry += link_[child] * dense[child];
            if (entry != 0) state_.inverse.add(added, entry, slot);
        }
    } else {
        for (const auto& [j, value] : matrix_.rows[row]) {
            if (is_basic(j)) state_.inverse.add(added, value, slot_[j]);
            if (link_[j] != 0 && is_basic(matrix_.parent[j]))
                state_.inverse.add(added, value * link_[j], slot_[matrix_.parent[j]]);
        }
    }
    state_.basic.push_back(none), state_.tight.push_back(row);
    seat_[row] = added;
}

void Simplex::drop_seat(uint32_t slot, uint32_t seat) {
    const uint32_t row = state_.tight[seat];
    state_.inverse.shrink(slot, seat);
    state_.basic[slot] = state_.basic.back(), state_.tight[seat] = state_.tight.back();
    if (state_.basic[slot] != none) slot_[state_.basic[slot]] = slot;
    seat_[state_.tight[seat]] = seat;
    state_.basic.pop_back(), state_.tight.pop_back();
    seat_[row] = none, price_[row] = 0;
}

void Simplex::gather_column(uint32_t j) {
    gathered_.clear();
    const auto gather = [&](uint32_t column, double factor) {
        for (const auto& [row, value] : matrix_.columns[column]) {
            if (seat_[row] != none) gathered_.push_back({seat_[row], factor * value});
        }
    };
    gather(j, 1);
    for (const uint32_t child : matrix_.children[j]) {
        if (link_[child] != 0) gather(child, link_[child]);
    }
}

// Sets the image, by slot, to the inverse times the gathered column.
void Simplex::solve_gathered() {
    for (size_t slot = 0; slot < size(); ++slot) {
        const double* row = state_.inverse.row(slot);
        double sum = 0, terms = 0;
        for (const auto& [seat, value] : gathered_)
            sum += row[seat] * value, terms += std::abs(row[seat] * value);
        image_[slot] = std::abs(sum) > 1e-15 * terms ? sum : 0;
    }
    work_.spend(size() * gathered_.size());
}

}  // namespace coverpack::general
