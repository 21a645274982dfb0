#include "selection/decomposition.hpp"

namespace coverpack::selection {
namespace {

constexpr size_t most_fill_nodes = 10000;
constexpr double largest_part = 0x1p52;

}  // namespace

Decomposition::Decomposition(const Core& core, Monitor& monitor)
    : core_(core),
      monitor_(monitor),
      fills_(core.dimensions()),
      appeals_(core.dimensions()),
      bounds_(core.dimensions()),
      parts_(core.size() * core.dimensions()),
      stakes_(parts_.size()) {}

// Any split is valid. This one levels the item's reduced costs across the dimensions, which keeps the
// relaxation's bound and leaves no dimension a cheap way to disagree. Returns the cost left over, if
// negative.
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
    double left = cost, size = std::abs(core_.fixed[item]) + std::abs(prices[m]);
    for (size_t j = 0; j < m; ++j) {
        const auto [reduced, optional] = appeals_[j];
        const double part =
            reduced == infinity ? 0 : std::clamp(level - reduced, optional ? 0 : -largest_part, largest_part);
        parts_[item * m + j] = part;
        stakes_[item * m + j] = std::abs(part) + (optional ? 0 : std::abs(reduced));
        left -= part;
        size += std::abs(left);
    }
    return std::min(0.0, left - epsilon * size);
}

void Decomposition::load(size_t dimension, const Relaxation& relaxation) {
    const Row& row = core_.rows[dimension];
    Fill& fill = fills_[dimension];
    fill.start(row.total);
    for (const Cell& cell : row.cells) {
        const State state = relaxation.state(cell.owner);
        if (state == State::fixed_off) continue;
        const double part = is_fixed(state) ? 0 : parts_[cell.owner * fills_.size() + dimension];
        if (!is_fixed(state)) fill.add_window({});
        for (size_t k = cell.first; k < cell.last; ++k) {
            Window window = row.windows[k];
            if (part != 0) window.offset += part - 2 * epsilon * (std::abs(part) + std::abs(window.offset));
            if (is_fixed(state) || window.upper > 0 || window.offset < 0) fill.add_window(window);
        }
        fill.close_cell();
    }
}

void Decomposition::note_hires(size_t dimension, const Relaxation& relaxation) {
    auto quantity = fills_[dimension].quantities().begin();
    for (uint32_t item = 0; item < core_.size(); ++item) {
        if (relaxation.state(item) == State::fixed_off) continue;
        const double stake = stakes_[item * fills_.size() + dimension];
        if (*quantity++ > 0) {
            hired_[item] += stake + std::numeric_limits<double>::min();
        } else {
            spurned_[item] += stake;
        }
    }
}

double Decomposition::bound(const Relaxation& relaxation, double cutoff) {
    const size_t m = core_.dimensions();
    const double* prices = relaxation.prices();
    hired_.assign(core_.size(), 0);
    spurned_.assign(core_.size(), 0);
    double sum = 0, size = 0;
    const auto add = [&](double term) { sum += term, size += std::abs(sum) + std::abs(term); };
    add(prices[m] * (prices[m] < 0 ? core_.rows[m].total.most : core_.rows[m].total.least));
    for (uint32_t item = 0; item < core_.size(); ++item) {
        if (relaxation.state(item) == State::fixed_on) add(core_.fixed[item] - prices[m]);
        if (!is_fixed(relaxation.state(item))) add(split_cost(item, prices));
    }
    for (size_t j = 0; j < m; ++j) {
        load(j, relaxation);
        add(bounds_[j] = fills_[j].bound_at(prices[j]));
    }
    for (size_t j = 0; j < m && sum - epsilon * size <= cutoff; ++j) {
        Fill& fill = fills_[j];
        // A little past the cutoff, so that finding nothing is enough to prune.
        const double ceiling =
            bounds_[j] + (cutoff - sum) + 16 * epsilon * (size + std::abs(cutoff) + std::abs(bounds_[j]));
        if (fill.solve(prices[j], ceiling, false, most_fill_nodes, monitor_)) {
            const double cost = fill.found() ? fill.cost().nearest() : infinity;
            add(std::min(ceiling, cost * (cost > 0 ? 1 - 2 * Fill::tie : 1 + 2 * Fill::tie)) - bounds_[j]);
        }
        if (fill.found()) note_hires(j, relaxation);
    }
    return sum - epsilon * size;
}

size_t Decomposition::nodes() const {
    size_t nodes = 0;
    for (const Fill& fill : fills_) nodes += fill.nodes();
    return nodes;
}

}  // namespace coverpack::selection
