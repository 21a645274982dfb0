// Only items near the margin move the prices. So a sample gives rough prices, the simplex runs on the items
// that those put near the margin, and a pass over all items tells whether that was enough.
#include "selection/root.hpp"

#include <utility>

#include "selection/relaxation.hpp"

namespace coverpack::selection {
namespace {

constexpr size_t sample_ratio = 8;

// About twice the number of items that the prices of a sample put on the wrong side.
size_t first_size(const Table& table) {
    return static_cast<size_t>(4 * std::sqrt(static_cast<double>(table.n * table.m)));
}

double count_of(const Relaxation& relaxation, const Core& core, const Pricing& pricing) {
    auto count = static_cast<double>(
        std::count_if(pricing.reduced.begin(), pricing.reduced.end(), [](double h) { return h < 0; }));
    for (uint32_t item = 0; item < core.size(); ++item) {
        count += (relaxation.state(item) == State::on) - (pricing.reduced[core.items[item]] < 0);
    }
    for (size_t slot = 0; slot < relaxation.fractional_count(); ++slot) count += relaxation.fraction(slot);
    return count;
}

bool is_tie(const Core& core, const Pricing& pricing, uint32_t item, double scale) {
    return std::abs(pricing.reduced[core.items[item]]) <= 1e-12 * (scale + std::abs(core.fixed[item]));
}

// Where the prices leave an item's side open, the search starts from the relaxation's own solution.
// Returns the number of such items.
size_t break_ties(const Relaxation& relaxation, const Core& core, Pricing& pricing) {
    double scale = 0;
    for (size_t j = 0; j < core.rows.size(); ++j) scale += std::abs(pricing.prices[j]) * core.rows[j].typical;
    size_t ties = 0;
    for (uint32_t item = 0; item < core.size(); ++item) {
        if (!is_tie(core, pricing, item, scale)) continue;
        // As good as 0, and scrambled so that every core gets items of both sides.
        const double size =
            relaxation.state(item) == State::fractional ? 1 : 2 + (core.items[item] * 2654435761u >> 8);
        pricing.reduced[core.items[item]] = 1e-300 * (relaxation.state(item) == State::on ? -size : size);
        ++ties;
    }
    return ties;
}

}  // namespace

Root solve_root(const Table& table, Range count, std::vector<double> start, double cutoff, Monitor& monitor) {
    size_t size = first_size(table);
    if (start.empty() && table.n > 4 * size) {
        const Table part = sample(table, sample_ratio);
        start = solve_root(part, part.count, {}, cutoff, monitor).pricing.prices;
    } else if (start.empty()) {
        start.resize(table.m + 1);
        size = table.n;
    }
    Root root{evaluate(table, count, std::move(start))};
    for (; root.pricing.bound <= cutoff && !monitor.should_stop(); size *= 2) {
        const Core core = make_core(table, count, root.pricing, nearest_items(root.pricing, size, infinity),
                                    infinity, monitor);
        const bool is_whole = core.size() < size || size >= table.n;
        if (core.impossible && is_whole && !monitor.stopped()) root.pricing.bound = infinity;
        if (core.impossible) continue;
        Relaxation relaxation(core, monitor);
        const double settled = core.settled.nearest();
        const auto outcome =
            relaxation.solve(cutoff - settled + 1e-9 * (std::abs(cutoff) + std::abs(settled)));
        if (outcome == Relaxation::Outcome::solved) root.count = count_of(relaxation, core, root.pricing);
        Pricing next = evaluate(table, count, {relaxation.prices(), relaxation.prices() + table.m + 1});
        const double reached = relaxation.bound() + settled;
        const bool agrees =
            outcome == Relaxation::Outcome::solved && next.bound >= reached - 1e-11 * std::abs(reached);
        if (next.bound > root.pricing.bound || agrees) root.pricing = std::move(next);
        if (agrees) root.degenerate = break_ties(relaxation, core, root.pricing) > 2 * core.rows.size();
        if (agrees || is_whole) break;
    }
    return root;
}

Root split_root(const Table& table, Range count, const Pricing& parent, double cutoff, Monitor& monitor) {
    Root root = solve_root(table, count, parent.prices, cutoff, monitor);
    const double gain = root.pricing.bound - parent.bound;
    if (!root.degenerate || !(gain > 0)) return root;
    // A touch of the parent's prices costs next to nothing, and orders the tied items as those did.
    const double loss = table.whole_money ? 0.01 : 1e-12 * std::abs(parent.bound),
                 touch = std::min(1e-3, loss / gain);
    std::vector<double> prices = root.pricing.prices;
    for (size_t j = 0; j < prices.size(); ++j) prices[j] += touch * (parent.prices[j] - prices[j]);
    root.pricing = evaluate(table, count, std::move(prices));
    return root;
}

}  // namespace coverpack::selection
