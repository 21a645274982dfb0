#include "assignment/bounds/lagrangian.hpp"

namespace coverpack::assignment {
namespace {

// Any penalty above the slack rules a state out. A finite one keeps sums and differences defined.
double prohibitive(double slack) { return 4 * slack + std::numeric_limits<double>::min(); }

}  // namespace

Lagrangian::Lagrangian(const CellCore& core)
    : core_(&core),
      tables_(core.dimensions.size()),
      values_(core.dimensions.size()),
      ranked_(core.dimensions.size()),
      open_(core.items.size()),
      layer_of_(core.cells.size(), no_layer),
      penalties_(core.cells.size()),
      on_(core.cells.size()) {}

bool Lagrangian::build(const std::vector<LayerOrder>& orders, const std::vector<State>& states,
                       size_t most_states, WorkCounter& effort) {
    fixed_cost_ = core_->settled_cost;
    fixed_costs_.assign(tables_.size(), 0);
    open_items_.clear();
    open_cells_ = 0;
    for (Index i = 0; i < core_->items.size(); ++i) {
        const CellCore::Item& item = core_->items[i];
        int open = 0, taken = 0;
        for (Index k = item.first; k < item.last; ++k) {
            layer_of_[k] = no_layer;
            open += states[k] == State::open;
            on_[k] = states[k] == State::on;
            if (!on_[k]) continue;
            ++taken;
            fixed_cost_.add(core_->cells[k].cost);
            fixed_costs_[core_->cells[k].dimension] += core_->cells[k].cost;
        }
        open_[i] = {
            open, 0, {std::max(0, item.limits.least - taken), std::min(open, item.limits.most - taken)}};
        COVERPACK_ASSERT(open_[i].limits.least <= open_[i].limits.most);
        open_cells_ += open;
        if (open > 0) open_items_.push_back(i);
    }
    effort.spend(2 * states.size());
    std::vector<uint8_t> possible(tables_.size());
    effort.share(tables_.size(), 30 * open_cells_, [&](size_t j) {
        possible[j] =
            tables_[j].build(*core_, orders[j], states, most_states / tables_.size(), effort.monitor());
    });
    for (size_t j = 0; j < tables_.size(); ++j) {
        if (!possible[j]) return false;
        for (Index t = 0; t < layers(j).size(); ++t) layer_of_[layers(j)[t].cell] = t;
        effort.spend(3 * tables_[j].work());
    }
    return true;
}

size_t Lagrangian::size() const {
    size_t states = 0;
    for (const Table& table : tables_) states += table.size();
    return states;
}

uint64_t Lagrangian::work() const {
    uint64_t work = 0;
    for (const Table& table : tables_) work += table.work();
    return work;
}

void Lagrangian::fix(Fixing fixing) {
    Table& table = tables_[core_->cells[fixing.cell].dimension];
    if (const Index layer = layer_of_[fixing.cell]; layer != no_layer) table.forbid(layer, !fixing.on);
}

double Lagrangian::evaluate(WorkCounter& effort) {
    bound_ = fixed_cost_;
    for (const Index i : open_items_) {
        Open& open = open_[i];
        if (open.limits.least == 0) prices[i] = std::min(prices[i], 0.0);
        if (open.limits.most == open.cells) prices[i] = std::max(prices[i], 0.0);
        if (const int count = charged(i); count <= 1) {
            bound_.add(prices[i] * count);
        } else {
            bound_.add_product(prices[i], static_cast<double>(count));
        }
        open.taken = 0;
    }
    effort.share(tables_.size(), work(), [&](size_t j) { values_[j] = tables_[j].solve(prices); });
    for (size_t j = 0; j < tables_.size(); ++j) {
        if (values_[j] == infinity) return infinity;
        bound_.add(values_[j]);
        for (const Table::Layer& layer : layers(j)) {
            on_[layer.cell] = layer.on;
            open_[layer.item].taken += layer.on;
        }
    }
    keeps_limits_ = true;
    violation_ = 0;
    for (const Index i : open_items_) {
        const auto& [cells, taken, limits] = open_[i];
        const int allowed = std::clamp(taken, limits.least, limits.most);
        const double slope = (prices[i] == 0 ? allowed : charged(i)) - taken;
        keeps_limits_ &= allowed == taken;
        violation_ += slope * slope;
    }
    return bound_.lower();
}

bool Lagrangian::find_fixings(double threshold, const std::vector<State>& states,
                              std::vector<Fixing>& fixings, WorkCounter& effort) {
    const double slack = this->slack(threshold);
    effort.share(tables_.size(), 2 * work(), [&](size_t j) { tables_[j].narrow(slack); });
    for (size_t j = 0; j < tables_.size(); ++j) {
        effort.spend(6 * layers(j).size());
        for (const Table::Layer& layer : layers(j)) {
            penalties_[layer.cell] = {std::min(prohibitive(slack), layer.penalty[0]),
                                      std::min(prohibitive(slack), layer.penalty[1])};
        }
    }
    fixings.clear();
    return std::all_of(open_items_.begin(), open_items_.end(),
                       [&](Index item) { return fix_item(item, slack, states, fixings); });
}

std::vector<double> Lagrangian::allowances(double threshold, const std::vector<State>& states) const {
    std::vector<double> allowances;
    for (const Table& table : tables_)
        allowances.push_back(table.beyond_usual(prices, states) + slack(threshold));
    return allowances;
}

// The tables are independent, so the penalties of an item's cells add up. Its limits then replace its price.
bool Lagrangian::fix_item(Index item, double slack, const std::vector<State>& states,
                          std::vector<Fixing>& fixings) {
    const Index first = core_->items[item].first, last = core_->items[item].last;
    const auto cost_of = [&](Index k) { return penalties_[k][1] - penalties_[k][0] + prices[item]; };
    double added = -prices[item] * charged(item);
    int size = 0;
    for (Index k = first; k < last; ++k) {
        if (layer_of_[k] == no_layer) continue;
        added += penalties_[k][0];
        ranked_[size++] = {cost_of(k), k};
    }
    const lp::Choice choice = lp::choose(ranked_.data(), size, open_[item].limits);
    for (int k = 0; k < choice.count; ++k) added += ranked_[k].cost;
    const double left =
        safe::upper(slack - added, size * (std::abs(prices[item]) + prohibitive(slack)), 8 * size);
    if (left < 0) return false;
    for (Index k = first; k < last; ++k) {
        if (states[k] != State::open) continue;
        if (choice.to_take(cost_of(k)) > left) fixings.push_back({k, false});
        if (choice.to_drop(cost_of(k)) > left) fixings.push_back({k, true});
    }
    return true;
}

}  // namespace coverpack::assignment
