#include "selection/bounds/root_lp.hpp"

#include "base/statistics.hpp"
#include "selection/bounds/core_lp.hpp"

namespace coverpack::selection {
namespace {

// About twice the number of items that the prices of a sample put on the wrong side.
size_t first_size(const Table& table) {
    return static_cast<size_t>(4 * std::sqrt(static_cast<double>(table.n * table.m)));
}

double count_of(const CoreLp& lp, const Core& core) {
    const Branch& branch = *core.branch;
    auto count = static_cast<double>(
        std::count_if(branch.reduced.begin(), branch.reduced.end(), [](double h) { return h < 0; }));
    for (uint32_t item = 0; item < core.size(); ++item) {
        count += (lp.state(item) == State::on) - (core.reduced(item) < 0);
    }
    for (size_t slot = 0; slot < lp.fractional_count(); ++slot) count += lp.fraction(slot);
    return count;
}

// Where the prices leave an item's side open, the search starts from the relaxation's own solution.
// Returns the number of such items.
size_t break_ties(const CoreLp& lp, const Core& core, Branch& branch) {
    double scale = 0;
    for (size_t j = 0; j < core.rows.size(); ++j) scale += std::abs(branch.prices[j]) * core.rows[j].typical;
    size_t ties = 0;
    for (uint32_t item = 0; item < core.size(); ++item) {
        if (std::abs(branch.reduced[core.items[item]]) > 1e-12 * (scale + std::abs(core.fixed[item])))
            continue;
        // As good as 0, and scrambled so that every core gets items of both sides.
        const double size =
            lp.state(item) == State::fractional ? 1 : 2 + (core.items[item] * 2654435761u >> 8);
        branch.reduced[core.items[item]] = tie_mark * 1e-20 * (lp.state(item) == State::on ? -size : size);
        ++ties;
    }
    return ties;
}

}  // namespace

Root solve_root(const Table& table, Range count, std::vector<double> start, double cutoff, Monitor& monitor) {
    size_t size = first_size(table);
    const size_t ratio = std::max<size_t>(monitor.settings().price_sample_ratio, 2);
    if (start.empty() && table.n >= ratio && starts(Method::sampling, monitor, table.n > 4 * size)) {
        const Table part = sample(table, ratio);
        start = solve_root(part, part.count, {}, cutoff, monitor).branch->prices;
    } else if (start.empty()) {
        start.resize(table.m + 1);
        size = table.n;
    }
    Root root{evaluate(table, count, std::move(start))};
    for (; root.branch->bound <= cutoff && !monitor.should_stop(); size *= 2) {
        const auto held =
            make_core(table, root.branch, nearest_items(*root.branch, size, infinity), infinity, monitor);
        const Core& core = *held;
        const bool is_whole = core.size() < size || size >= table.n;
        if (core.impossible && is_whole && !monitor.stopped()) root.branch->bound = infinity;
        if (core.impossible) continue;
        CoreLp lp(core, monitor);
        const double settled = core.settled.nearest();
        const auto outcome = lp.solve(cutoff - settled + 1e-9 * (std::abs(cutoff) + std::abs(settled)));
        if (outcome == CoreLp::Outcome::solved) root.count = count_of(lp, core);
        auto next = evaluate(table, count, {lp.prices(), lp.prices() + table.m + 1});
        const double reached = lp.bound() + settled;
        const bool agrees =
            outcome == CoreLp::Outcome::solved && next->bound >= reached - 1e-11 * std::abs(reached);
        if (next->bound > root.branch->bound || agrees) root.branch = std::move(next);
        if (agrees) root.degenerate = break_ties(lp, core, *root.branch) > 2 * core.rows.size();
        if (agrees || is_whole) break;
    }
    return root;
}

Root split_root(const Table& table, Range count, const Branch& parent, double cutoff, Monitor& monitor) {
    Root root = solve_root(table, count, parent.prices, cutoff, monitor);
    const double gain = root.branch->bound - parent.bound;
    if (!root.degenerate || !(gain > 0)) return root;
    // A touch of the parent's prices costs next to nothing, and orders the tied items as those did.
    const double loss = table.whole_money ? 0.01 : 1e-12 * std::abs(parent.bound),
                 touch = std::min(1e-3, loss / gain);
    std::vector<double> prices = root.branch->prices;
    for (size_t j = 0; j < prices.size(); ++j) prices[j] += touch * (parent.prices[j] - prices[j]);
    root.branch = evaluate(table, count, std::move(prices));
    return root;
}

}  // namespace coverpack::selection
