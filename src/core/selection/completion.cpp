#include "selection/completion.hpp"

namespace coverpack::selection {

std::optional<Candidate> Completion::complete(const std::vector<uint8_t>& on, const double* prices,
                                              double cutoff, size_t most_nodes) {
    const auto count = static_cast<double>(std::count(on.begin(), on.end(), 1));
    if (count < core_.rows.back().total.least || count > core_.rows.back().total.most) return {};
    const auto is_on = [&](const Cell& cell) { return cell.owner == core_.size() || on[cell.owner]; };
    Money cost;
    for (uint32_t item = 0; item < core_.size(); ++item) {
        if (on[item]) cost.add(core_.fixed[item]);
    }
    double spare = cutoff - cost.nearest(), size = std::abs(cutoff) + std::abs(spare);
    for (size_t j = 0; j < fills_.size(); ++j) {
        const Row& row = core_.rows[j];
        fills_[j].start(row.total);
        for (const Cell& cell : row.cells) {
            if (!is_on(cell)) continue;
            for (size_t k = cell.first; k < cell.last; ++k) fills_[j].add_window(row.windows[k]);
            fills_[j].close_cell();
        }
        bounds_[j] = fills_[j].bound_at(prices[j]);
        spare -= bounds_[j];
        size += std::abs(spare) + std::abs(bounds_[j]);
    }
    for (size_t j = 0; j < fills_.size(); ++j) {
        const double rounding = 4 * epsilon * size;
        // A stop is heeded here only where all the dimensions would take long.
        if (spare + rounding < 0 || (j % 64 == 63 && monitor_.should_stop())) return {};
        fills_[j].solve(prices[j], bounds_[j] + spare + rounding, core_.whole_money, most_nodes, monitor_);
        if (!fills_[j].found()) return {};
        cost += fills_[j].cost();
        spare -= fills_[j].cost().nearest() - bounds_[j];
        size += std::abs(spare) + std::abs(fills_[j].cost().nearest());
    }
    cost += core_.settled;
    Candidate candidate{cost, on, std::vector<std::vector<double>>(fills_.size())};
    for (size_t j = 0; j < fills_.size(); ++j) {
        auto filled = fills_[j].quantities().begin();
        candidate.quantities[j].reserve(core_.rows[j].cells.size());
        for (const Cell& cell : core_.rows[j].cells)
            candidate.quantities[j].push_back(is_on(cell) ? *filled++ : 0);
    }
    return candidate;
}

size_t Completion::nodes() const {
    size_t nodes = 0;
    for (const Fill& fill : fills_) nodes += fill.nodes();
    return nodes;
}

}  // namespace coverpack::selection
