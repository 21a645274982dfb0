#include "selection/bounds/decomposition.hpp"

namespace coverpack::selection {
namespace {

constexpr size_t most_fill_nodes = 10000;
constexpr double largest_part = 0x1p52;

}  // namespace

Decomposition::Decomposition(const Core& core, WorkCounter& work)
    : core_(core),
      work_(work),
      knapsacks_(core.dimensions()),
      appeals_(core.dimensions()),
      bounds_(core.dimensions()),
      parts_(core.size() * core.dimensions()),
      stakes_(parts_.size()) {}

// Any split is valid. This one levels the item's reduced costs across the dimensions, which keeps the
// relaxation's bound and leaves no dimension a cheap way to disagree. Returns any negative remainder.
double Decomposition::split_cost(uint32_t item, const double* prices) {
    const size_t m = core_.dimensions();
    for (size_t j = 0; j < m; ++j) {
        const Row& row = core_.rows[j];
        appeals_[j] = {infinity, false};
        for (size_t k = row.cells[item].first; k < row.cells[item].last; ++k) {
            const Window& window = row.windows[k];
            appeals_[j].optional |= window.lower == 0 && window.offset == 0;
            if (window.upper > 0 || window.offset != 0)
                appeals_[j].reduced = std::min(appeals_[j].reduced, reduced_cost(window, prices[j]));
        }
    }
    const double cost = core_.fixed[item] - prices[m];
    // An optional cell takes no negative part, so those above the level drop out until it settles.
    double level = infinity;
    for (double before = 0; level != before;) {
        double sum = cost, count = 0;
        for (const Appeal& appeal : appeals_) {
            if (!appeal.optional || appeal.reduced < level) sum += appeal.reduced, count += 1;
        }
        before = level;
        level = count > 0 ? std::min(level, sum / count) : level;
    }
    safe::Sum left;
    left.add(cost);
    for (size_t j = 0; j < m; ++j) {
        const auto [reduced, optional] = appeals_[j];
        const double part =
            reduced == infinity ? 0 : std::clamp(level - reduced, optional ? 0 : -largest_part, largest_part);
        parts_[item * m + j] = part;
        stakes_[item * m + j] = std::abs(part) + (optional ? 0 : std::abs(reduced));
        left.add(-part);
    }
    return std::min(0.0, left.lower());
}

void Decomposition::load(size_t dimension, const CoreLp& lp) {
    const Row& row = core_.rows[dimension];
    WindowKnapsack& knapsack = knapsacks_[dimension];
    knapsack.start(row.total);
    for (const Cell& cell : row.cells) {
        const State state = lp.state(cell.owner);
        if (state == State::fixed_off) continue;
        const double part = is_fixed(state) ? 0 : parts_[cell.owner * knapsacks_.size() + dimension];
        if (!is_fixed(state)) knapsack.add_window({});
        for (size_t k = cell.first; k < cell.last; ++k) {
            Window window = row.windows[k];
            if (part != 0) window.offset = safe::lower_sum(window.offset, part);
            if (is_fixed(state) || window.upper > 0 || window.offset < 0) knapsack.add_window(window);
        }
        knapsack.close_cell();
    }
}

void Decomposition::note_hires(size_t dimension, const CoreLp& lp) {
    auto quantity = knapsacks_[dimension].quantities().begin();
    for (uint32_t item = 0; item < core_.size(); ++item) {
        if (lp.state(item) == State::fixed_off) continue;
        const double stake = stakes_[item * knapsacks_.size() + dimension];
        if (*quantity++ > 0) {
            hired_[item] += stake + std::numeric_limits<double>::min();
        } else {
            spurned_[item] += stake;
        }
    }
}

double Decomposition::bound(const CoreLp& lp, double cutoff) {
    const size_t m = core_.dimensions();
    const double* prices = lp.prices();
    hired_.assign(core_.size(), 0);
    spurned_.assign(core_.size(), 0);
    safe::Sum sum;
    sum.add(prices[m] * core_.rows[m].total.binding_at(prices[m]));
    for (uint32_t item = 0; item < core_.size(); ++item) {
        if (lp.state(item) == State::fixed_on) sum.add(core_.fixed[item] - prices[m]);
        if (!is_fixed(lp.state(item))) sum.add(split_cost(item, prices));
    }
    for (size_t j = 0; j < m; ++j) {
        load(j, lp);
        sum.add(bounds_[j] = knapsacks_[j].bound_at(prices[j]));
    }
    for (size_t j = 0; j < m && sum.lower() <= cutoff; ++j) {
        WindowKnapsack& knapsack = knapsacks_[j];
        // A little past the cutoff, so that finding nothing is enough to prune.
        const double size = std::abs(bounds_[j]) + std::abs(cutoff) + std::abs(sum.lower());
        const double ceiling = safe::upper(bounds_[j] + cutoff - sum.lower(), size, 16);
        if (knapsack.solve(prices[j], ceiling, false, most_fill_nodes, work_))
            sum.add(knapsack.ceiling() - bounds_[j]);
        if (knapsack.found()) note_hires(j, lp);
    }
    return sum.lower();
}

}  // namespace coverpack::selection
