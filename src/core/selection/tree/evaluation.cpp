#include "selection/tree/evaluation.hpp"

namespace coverpack::selection {

// The cost of the whole solution, unless it is sure to be above the cutoff.
std::optional<Money> Evaluation::solve(const std::vector<uint8_t>& on, const double* prices,
                                       size_t most_nodes) {
    Money cost;
    for (uint32_t item = 0; item < core_.size(); ++item) {
        if (on[item]) cost.add(core_.fixed[item]);
    }
    safe::Sum spare;
    spare.add(cutoff_);
    spare.add(-cost.nearest());
    for (size_t j = 0; j < knapsacks_.size(); ++j) {
        const Row& row = core_.rows[j];
        knapsacks_[j].start(row.total);
        for (const Cell& cell : row.cells) {
            if (!is_on(cell, on)) continue;
            for (size_t k = cell.first; k < cell.last; ++k) knapsacks_[j].add_window(row.windows[k]);
            knapsacks_[j].close_cell();
        }
        bounds_[j] = knapsacks_[j].bound_at(prices[j]);
        spare.add(-bounds_[j]);
    }
    for (size_t j = 0; j < knapsacks_.size(); ++j) {
        // A stop is heeded here only where all the dimensions would take long.
        if (spare.upper() < 0 || (j % 64 == 63 && work_.monitor().should_stop())) return {};
        spare.add(bounds_[j]);
        knapsacks_[j].solve(prices[j], spare.upper(), core_.whole_money, most_nodes, work_);
        if (!knapsacks_[j].found()) return {};
        COVERPACK_ASSERT(bounds_[j] <= safe::upper(knapsacks_[j].cost().nearest(), 2));
        cost += knapsacks_[j].cost();
        spare.add(-knapsacks_[j].cost().nearest());
    }
    return cost += core_.settled;
}

void Evaluation::consider(const std::vector<uint8_t>& on, const double* prices, size_t most_nodes) {
    const auto count = static_cast<double>(std::count(on.begin(), on.end(), 1));
    if (count < core_.rows.back().total.least || count > core_.rows.back().total.most) return;
    const std::optional<Money> cost = solve(on, prices, most_nodes);
    if (!cost || (best_ && !(*cost < best_->cost))) return;
    best_ = {core_.shared_from_this(), *cost, on, std::vector<std::vector<double>>(knapsacks_.size())};
    for (size_t j = 0; j < knapsacks_.size(); ++j) {
        auto filled = knapsacks_[j].quantities().begin();
        best_->quantities[j].reserve(core_.rows[j].cells.size());
        for (const Cell& cell : core_.rows[j].cells)
            best_->quantities[j].push_back(is_on(cell, on) ? *filled++ : 0);
    }
    cutoff_ = std::min(cutoff_, core_.inner(incumbent_.cutoff_for(*cost)));
}

void Evaluation::consider(const BoundFilter& filter, const std::vector<uint32_t>& flipped) {
    if (!filter.passes(flipped, cutoff_)) return;
    std::vector<uint8_t> on(core_.size());
    for (uint32_t item = 0; item < core_.size(); ++item) on[item] = core_.reduced(item) < 0;
    for (const uint32_t item : flipped) on[item] ^= 1;
    work_.count(4);
    consider(on, filter.prices(), no_limit);
}

}  // namespace coverpack::selection
