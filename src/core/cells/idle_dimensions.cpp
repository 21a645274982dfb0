#include "cells/idle_dimensions.hpp"

#include <numeric>

#include "base/vectorised.hpp"

namespace coverpack {
namespace {

// Pairs of dimensions are compared only up to here. Beyond it, a few more or less change no method.
constexpr size_t most_compared = 64;
constexpr size_t items_a_block = 32;

struct Supply {
    double quantity, cost;
    double size;  // of the terms of any window's cost
};

Supply cheapest_in(const Window& window) {
    const double lower = window.lower, upper = window.upper;
    const double quantity = window.unit < 0 ? upper : lower, part = window.unit * quantity;
    return {quantity, window.offset + part, std::abs(window.offset) + std::abs(part)};
}

// The size is infinite if there is no usable window.
inline Supply cheapest_supply(const Problem& problem, size_t cell) {
    if (!problem.windows && problem.lower[cell] <= problem.upper[cell])
        return cheapest_in(problem.window(cell));
    Supply best{0, infinity, infinity};
    for (size_t k = 0; k < problem.window_count(cell); ++k) {
        const Window window = problem.window(cell, k);
        if (window.lower > window.upper) continue;
        const Supply own = cheapest_in(window);
        const double size = best.cost < infinity ? std::max(best.size, own.size) : own.size;
        if (own.cost < best.cost) best = own;
        best.size = size;
    }
    return best;
}

// Costs up to this size are whole numbers that add up exactly over an item's cells.
double most_folded(const Problem& problem) {
    return problem.whole_money ? 0x1p50 / static_cast<double>(problem.m) : 0;
}

// By dimension, what the cheapest quantities add up to, and the largest size among them. A sum is exact while
// it is below a capacity.
struct Loads {
    std::vector<double> quantity, size;
};

COVERPACK_VECTORISED void add_plain_items(const Problem& problem, size_t first, size_t last, Loads& loads) {
    const size_t m = problem.m;
    const double sign = problem.sign;
    double *quantity = loads.quantity.data(), *size = loads.size.data();
    for (size_t cell = first * m; cell < last * m; cell += m) {
        const double *lower = problem.lower + cell, *upper = problem.upper + cell,
                     *unit = problem.unit + cell;
#pragma omp simd
        for (size_t j = 0; j < m; ++j) {
            const Supply supply = cheapest_in({lower[j], upper[j], sign * unit[j], 0});
            const double own = lower[j] <= upper[j] ? supply.size : infinity, before = size[j];
            quantity[j] += supply.quantity;
            size[j] = own > before ? own : before;
        }
    }
}

void add_items(const Problem& problem, size_t first, size_t last, Loads& loads) {
    if (!problem.windows) return add_plain_items(problem, first, last, loads);
    for (size_t item = first; item < last; ++item) {
        for (size_t j = 0; j < problem.m; ++j) {
            const Supply supply = cheapest_supply(problem, item * problem.m + j);
            loads.quantity[j] += supply.quantity, loads.size[j] = std::max(loads.size[j], supply.size);
        }
    }
}

void mark_idle_dimensions(const Problem& problem, std::vector<uint32_t>& source) {
    std::vector<uint32_t> idle;
    for (uint32_t j = 0; j < problem.m; ++j) {
        if (problem.demand[j] == 0) idle.push_back(j);
    }
    if (idle.empty()) return;
    Loads loads{std::vector<double>(problem.m), std::vector<double>(problem.m)};
    const auto binds = [&, most = most_folded(problem)](uint32_t j) {
        return loads.quantity[j] > problem.capacity[j] || loads.size[j] > most;
    };
    for (size_t first = 0; first < problem.n && !idle.empty(); first += items_a_block) {
        add_items(problem, first, std::min(problem.n, first + items_a_block), loads);
        idle.erase(std::remove_if(idle.begin(), idle.end(), binds), idle.end());
    }
    for (const uint32_t j : idle)
        source[j] =
            loads.quantity[j] == 0 && loads.size[j] == 0 ? DimensionRoles::unused : DimensionRoles::idle;
}

bool repeats(const Problem& problem, size_t j, size_t other) {
    if (problem.demand[j] > problem.demand[other] || problem.capacity[j] < problem.capacity[other])
        return false;
    for (size_t first = 0; first < problem.n * problem.m; first += problem.m) {
        const Window own = problem.window(first + j), theirs = problem.window(first + other);
        if (own.lower != theirs.lower || own.upper != theirs.upper || own.lower > own.upper) return false;
        if (own.unit != 0 && own.lower < own.upper) return false;
        if (cheapest_in(own).size > most_folded(problem)) return false;
    }
    return true;
}

}  // namespace

DimensionRoles::DimensionRoles(const Problem& problem) {
    if (problem.m == 1) return;
    std::vector<uint32_t> found(problem.m), needed;
    std::iota(found.begin(), found.end(), 0);
    mark_idle_dimensions(problem, found);
    std::copy_if(found.begin(), found.end(), std::back_inserter(needed),
                 [](uint32_t j) { return j < unused; });
    if (needed.empty()) needed.push_back(found[0] = 0);
    for (size_t k = needed.size(); !problem.windows && needed.size() <= most_compared && k-- > 0;) {
        const uint32_t j = needed[k];
        const auto other = std::find_if(needed.begin(), needed.end(), [&](uint32_t other) {
            return other != j && repeats(problem, j, other);
        });
        if (other == needed.end()) continue;
        std::replace(found.begin(), found.end(), j, *other);
        needed.erase(needed.begin() + static_cast<ptrdiff_t>(k));
    }
    if (needed.size() < problem.m) source = std::move(found);
}

NeededDimensions::NeededDimensions(const Problem& full, const DimensionRoles& roles)
    : OwnedProblem(full), full_(full), roles_(roles), place_(full.m) {
    for (uint32_t j = 0; j < full.m; ++j) {
        if (roles.source[j] != DimensionRoles::unused) used_.push_back(j);
        if (roles.source[j] != j) continue;
        place_[j] = static_cast<uint32_t>(demand_.size());
        demand_.push_back(full.demand[j]), capacity_.push_back(full.capacity[j]);
    }
    m = demand_.size(), demand = demand_.data(), capacity = capacity_.data();
    std::vector<Window> own;
    for (size_t item = 0; item < n; ++item) {
        double folded = 0;
        for (const uint32_t j : used_) {
            const size_t cell = item * full.m + j;
            if (roles.source[j] != j) {
                folded += cheapest_supply(full, cell).cost;
                continue;
            }
            own.resize(full.window_count(cell));
            for (size_t k = 0; k < own.size(); ++k) own[k] = full.window(cell, k);
            add_cell(own.data(), own.data() + own.size());
        }
        fixed_[item] += folded;
    }
    publish();
}

void NeededDimensions::restore(Solution& solution) const {
    if (solution.selected.empty()) return;
    std::vector<double> quantities(n * full_.m);
    for (size_t item = 0; item < n; ++item) {
        if (!solution.selected[item]) continue;
        for (const uint32_t j : used_) {
            const size_t cell = item * full_.m + j;
            const uint32_t source = roles_.source[j];
            quantities[cell] = source == DimensionRoles::idle
                                   ? cheapest_supply(full_, cell).quantity
                                   : solution.quantities[item * m + place_[source]];
        }
    }
    solution.quantities = std::move(quantities);
}

}  // namespace coverpack
