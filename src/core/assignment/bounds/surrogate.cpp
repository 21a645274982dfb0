#include "assignment/bounds/surrogate.hpp"

#include <bitset>
#include <numeric>

#include "assignment/knapsack_subproblem.hpp"
#include "base/safe.hpp"
#include "base/statistics.hpp"

namespace coverpack::assignment {
namespace {

Int128 sum(const std::vector<Int128>& values) {
    return std::accumulate(values.begin(), values.end(), Int128{0});
}

bool alike_everywhere(const Model& model, WorkCounter& effort) {
    const Problem& problem = model.problem;
    for (size_t item = 0; item < model.n; ++item) {
        for (const double* values : {problem.lower, problem.upper, problem.unit, problem.fixed}) {
            const double* row = values + item * model.m;
            if (!std::equal(row + 1, row + model.m, row)) return false;
        }
        effort.spend(model.m);
    }
    return true;
}

// The capacities, the small ones cut to the most that items of fixed sizes can fill.
std::vector<Int128> fillable(const Model& model, WorkCounter& effort) {
    constexpr int small = 1 << 13;
    std::vector<Int128> capacities = model.capacity;
    if (*std::min_element(capacities.begin(), capacities.end()) >= small) return capacities;
    std::bitset<small> sums = 1;
    for (size_t item = 0; item < model.n; ++item) {
        const Window window = model.problem.window(item * model.m);
        if (window.lower < window.upper) return capacities;
        if (window.lower < small) sums |= sums << static_cast<size_t>(window.lower);
        effort.spend(small / 128);
    }
    for (Int128& capacity : capacities) {
        while (capacity < small && !sums[static_cast<size_t>(capacity)]) --capacity;
    }
    return capacities;
}

// The widest of an item's windows, which differ only in how far their dimensions cut them.
Window widest(const Model& model, size_t item) {
    Window best = model.window(item, 0);
    for (size_t j = 1; j < model.m; ++j) {
        const Window window = model.window(item, j);
        if (usable(window) && (!usable(best) || window.upper > best.upper)) best = window;
    }
    return best;
}

// Where there are demands, sizes for the dimensions that add up to `total`: any packing then meets them.
std::vector<Int128> rooms_for(const Model& model, std::vector<Int128> capacities, Int128 total) {
    Int128 surplus = total - sum(model.demand);
    if (surplus == total) return capacities;
    for (size_t j = 0; j < model.m; ++j) {
        capacities[j] = std::min(capacities[j], model.demand[j] + surplus);
        surplus -= capacities[j] - model.demand[j];
    }
    return capacities;
}

}  // namespace

std::optional<SurrogatePacking> solve_surrogate(const Model& model, Incumbent& incumbent,
                                                WorkCounter& effort) {
    if (!model.coupled || !alike_everywhere(model, effort)) return {};
    const std::vector<Int128> capacities = fillable(model, effort);
    const Int128 demand = sum(model.demand), capacity = sum(capacities);
    if (!safe::is_exact(static_cast<double>(capacity)) || demand > capacity) return {};
    if (!starts(Method::surrogate_relaxation, effort.monitor())) return {};

    KnapsackSubproblem subproblem;
    std::vector<Index> items;  // an item has a copy for each dimension that it may go to
    for (Index item = 0; item < model.n; ++item) {
        const Window window = widest(model, item);
        const auto [least, most] = model.limits[item];
        for (int copy = 0; copy < most; ++copy) {
            subproblem.add(window, {least - copy, 1});
            items.push_back(item);
        }
        effort.spend(4 * model.m);
    }
    Incumbent pool =
        subproblem.solve(model, static_cast<double>(demand), static_cast<double>(capacity), effort.monitor());
    incumbent.raise_bound(pool.bound());
    if (!pool.found()) return {};

    std::vector<SurrogatePacking::Piece> pieces;
    Int128 total = 0;
    for (size_t k = 0; k < items.size(); ++k) {
        if (!pool.solution().selected[k]) continue;
        if (!pieces.empty() && pieces.back().item == items[k]) return {};
        pieces.push_back({static_cast<int64_t>(pool.solution().quantities[k]), items[k]});
        total += pieces.back().size;
    }
    return SurrogatePacking(model, std::move(pieces), rooms_for(model, capacities, total), effort);
}

}  // namespace coverpack::assignment
