#include "assignment/alike/surrogate.hpp"

#include <numeric>

#include "assignment/knapsack_subproblem.hpp"

namespace coverpack::assignment {
namespace {

// Where there are demands, rooms that exceed them by `surplus` in all: a packing that fills those meets them.
std::vector<int64_t> rooms_for(const AlikeItems& items, int64_t surplus) {
    std::vector<int64_t> rooms = items.capacities;
    for (size_t j = 0; j < rooms.size() && items.has_demands; ++j) {
        const auto demand = static_cast<int64_t>(items.model->demand[j]);
        rooms[j] = std::min(rooms[j], demand + surplus);
        surplus -= rooms[j] - demand;
    }
    return rooms;
}

// One of the times that an item may be taken, and what the pooled solution does with it.
struct PooledCopy {
    BinFilling::Piece piece;
    bool is_optional, is_taken = false;
};

// Copies that earn just as much for their size as the worst one taken may stand in for each other. Marks
// them, and returns the size of those that are not taken.
int64_t mark_spares(const AlikeItems& items, std::vector<PooledCopy>& copies) {
    const auto rate = [&](const PooledCopy& copy) {
        const Window& window = items.windows[copy.piece.item];
        const bool counts = copy.is_optional && window.lower == window.upper && window.lower > 0;
        return counts ? window.unit + window.offset / window.lower : -infinity;
    };
    double worst = -infinity;
    for (const PooledCopy& copy : copies) worst = copy.is_taken ? std::max(worst, rate(copy)) : worst;
    if (items.has_demands || worst == -infinity) return 0;
    constexpr int64_t ample = int64_t{1} << 60;
    int64_t surplus = 0;
    for (PooledCopy& copy : copies) {
        copy.piece.is_spare = std::abs(rate(copy) - worst) <= 1e-14 * std::abs(worst) && surplus < ample;
        if (copy.piece.is_spare && !copy.is_taken) surplus += copy.piece.size = items.size(copy.piece.item);
    }
    return surplus;
}

}  // namespace

std::optional<BinFilling> solve_surrogate(const AlikeItems& items, Incumbent& incumbent,
                                          WorkCounter& effort) {
    const Model& model = *items.model;
    const auto demand =
        static_cast<int64_t>(std::accumulate(model.demand.begin(), model.demand.end(), Int128{0}));
    const int64_t capacity = std::accumulate(items.capacities.begin(), items.capacities.end(), int64_t{0});
    for (size_t j = 0; j < model.m; ++j) {
        if (model.demand[j] > items.capacities[j]) return incumbent.close(), std::nullopt;
    }

    KnapsackSubproblem subproblem;
    std::vector<PooledCopy> copies;
    for (Index item = 0; item < model.n; ++item) {
        const auto [least, most] = model.limits[item];
        for (int copy = 0; copy < most; ++copy) {
            subproblem.add(items.windows[item], {least - copy, 1});
            copies.push_back({{0, item}, copy >= least});
        }
        effort.spend(4 * static_cast<uint64_t>(most));
    }
    Incumbent pool =
        subproblem.solve(model, static_cast<double>(demand), static_cast<double>(capacity), effort.monitor());
    incumbent.raise_bound(pool.bound());
    if (!pool.found()) return {};

    int64_t total = 0;
    for (size_t k = 0; k < copies.size(); ++k) {
        copies[k].is_taken = pool.solution().selected[k];
        total += copies[k].piece.size = static_cast<int64_t>(pool.solution().quantities[k]);
    }
    BinFilling filling(items, rooms_for(items, total - demand), mark_spares(items, copies));
    for (const PooledCopy& copy : copies) {
        if (copy.is_taken || copy.piece.is_spare) filling.add(copy.piece);
    }
    return filling;
}

}  // namespace coverpack::assignment
