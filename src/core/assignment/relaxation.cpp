#include "relaxation.hpp"

#include "choice.hpp"

namespace coverpack::assignment {

Relaxation::Relaxation(const Core& core, const std::vector<Lineup>& lineups, size_t most_states)
    : core_(&core),
      lineups_(&lineups),
      most_states_(most_states),
      tables_(lineups.size()),
      values_(lineups.size()),
      slopes_(core.items.size()),
      costs_(lineups.size()),
      open_(core.items.size()),
      layer_of_(core.cells.size(), no_layer),
      penalties_(core.cells.size()),
      on_(core.cells.size()) {
    for (const Core::Item& item : core.items) prices.push_back(item.price());
}

bool Relaxation::build(const std::vector<State>& states, Effort& effort) {
    fixed_cost_ = core_->settled_cost;
    open_items_.clear();
    open_cells_.clear();
    for (Index i = 0; i < core_->items.size(); ++i) {
        const Core::Item& item = core_->items[i];
        int open = 0, taken = 0;
        for (Index k = item.first; k < item.last; ++k) {
            on_[k] = states[k] == State::on;
            layer_of_[k] = no_layer;
            if (on_[k]) ++taken, fixed_cost_.add(core_->cells[k].cost);
            if (states[k] == State::open) ++open, open_cells_.push_back(k);
        }
        open_[i] = {
            open, 0, {std::max(0, item.limits.least - taken), std::min(open, item.limits.most - taken)}};
        if (open > 0) open_items_.push_back(i);
    }
    effort.spend(2 * states.size());
    for (size_t j = 0; j < tables_.size(); ++j) {
        if (!tables_[j].build(*core_, (*lineups_)[j], states, most_states_ / tables_.size())) return false;
        const auto& layers = tables_[j].layers();
        for (Index t = 0; t < layers.size(); ++t) layer_of_[layers[t].cell] = t;
        effort.spend(3 * tables_[j].work());
    }
    return true;
}

double Relaxation::evaluate(Effort& effort) {
    LowerSum bound = fixed_cost_;
    for (const Index i : open_items_) {
        Open& open = open_[i];
        double& price = prices[i];
        if (open.limits.least == 0) price = std::min(price, 0.0);
        if (open.limits.most == open.cells) price = std::max(price, 0.0);
        bound.add(static_cast<long double>(price) * (price > 0 ? open.limits.least : open.limits.most));
        open.taken = 0;
    }
    for (size_t j = 0; j < tables_.size(); ++j) {
        effort.spend(tables_[j].work());
        values_[j] = tables_[j].solve(prices.data());
        if (values_[j] == infinity) return infinity;
        bound.add(values_[j]);
        for (const Table::Layer& layer : tables_[j].layers()) {
            on_[layer.cell] = layer.on;
            open_[layer.item].taken += layer.on;
        }
    }
    keeps_limits_ = true;
    for (const Index i : open_items_) {
        const auto& [cells, taken, limits] = open_[i];
        const int allowed = std::clamp(taken, limits.least, limits.most);
        keeps_limits_ &= allowed == taken;
        slopes_[i] = (prices[i] > 0 ? limits.least : prices[i] < 0 ? limits.most : allowed) - taken;
    }
    bound_ = bound.value();
    return rounded_down(bound_);
}

bool Relaxation::find_fixings(double threshold, const std::vector<State>& states,
                              std::vector<Fixing>& fixings, Effort& effort) {
    const double slack = static_cast<double>(threshold - bound_) * (1 + 1e-9);
    // Any penalty above the slack rules a state out. A finite one keeps the sums below defined.
    const double prohibitive = 4 * slack + std::numeric_limits<double>::min();
    for (size_t j = 0; j < tables_.size(); ++j) {
        effort.spend(2 * tables_[j].work());
        tables_[j].narrow(values_[j] + slack + 4 * epsilon * std::abs(values_[j]));
        for (const Table::Layer& layer : tables_[j].layers()) {
            for (const int on : {0, 1})
                penalties_[layer.cell][on] = std::min(prohibitive, layer.least[on] - values_[j]);
        }
    }
    fixings.clear();
    for (const Index i : open_items_) {
        const Core::Item& item = core_->items[i];
        // The dimensions are independent, so an item's penalties add up. Its limits then replace its price.
        const auto cost_of = [&](Index k) { return penalties_[k][1] - penalties_[k][0] + prices[i]; };
        const Open& open = open_[i];
        double added = -prices[i] * (prices[i] > 0 ? open.limits.least : open.limits.most);
        int size = 0;
        for (Index k = item.first; k < item.last; ++k) {
            if (layer_of_[k] == no_layer) continue;
            added += penalties_[k][0];
            costs_[size++] = cost_of(k);
        }
        const Choice choice = choose(costs_.data(), size, open.limits);
        for (int k = 0; k < choice.count; ++k) added += costs_[k];
        const double allowed = slack + 4 * epsilon * size * size * (std::abs(prices[i]) + prohibitive);
        if (added > allowed) return false;
        for (Index k = item.first; k < item.last; ++k) {
            if (states[k] != State::open) continue;
            const double cost = cost_of(k);
            penalties_[k] = {added + choice.to_drop(cost), added + choice.to_take(cost)};
            if (std::max(penalties_[k][0], penalties_[k][1]) > allowed)
                fixings.push_back({k, penalties_[k][0] > allowed});
        }
        effort.spend(6 * size);
    }
    return true;
}

void Relaxation::fix(Index cell, bool on) {
    if (layer_of_[cell] != no_layer) tables_[core_->cells[cell].dimension].forbid(layer_of_[cell], !on);
}

}  // namespace coverpack::assignment
