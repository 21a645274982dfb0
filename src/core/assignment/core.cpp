#include "assignment/core.hpp"

namespace coverpack::assignment {
namespace {

using Stretches = std::vector<CellCore::Stretch>;

CellCore::Cell priced(const Window& window, double price, double lot) {
    const double slope = window.unit - price;
    const double near = slope < 0 ? window.upper : window.lower,
                 far = slope < 0 ? window.lower : window.upper;
    const double variable = slope * near;
    CellCore::Cell cell{};
    cell.cost = safe::lower(window.offset + variable, std::abs(window.offset) + std::abs(variable), 3);
    cell.slope = safe::lower(std::abs(slope) * lot, 2);
    cell.size = static_cast<int64_t>(near / lot);
    cell.stretch = static_cast<int64_t>((far - near) / lot);
    return cell;
}

// Sorts the stretches, joins equal ones, and drops those that are not needed to cover `needed`.
void tidy(Stretches& stretches, Int128 needed, WorkCounter& effort) {
    std::sort(stretches.begin(), stretches.end(), effort.metered(std::less<>()));
    size_t kept = 0;
    for (size_t k = 0; k < stretches.size() && needed > 0; ++k) {
        const CellCore::Stretch next = stretches[k];
        needed -= next.length;
        if (kept > 0 && stretches[kept - 1].slope == next.slope) {
            stretches[kept - 1].length += next.length;
        } else {
            stretches[kept++] = next;
        }
    }
    stretches.resize(kept);
}

}  // namespace

void CellCore::Dimension::turn_on(const Cell& cell) {
    excess += cell.size;
    if (cell.stretch != 0) (cell.stretch > 0 ? up : down).push_back({cell.slope, std::abs(cell.stretch)});
}

CellCore::CellCore(const Model& model, const std::vector<double>& prices, WorkCounter& effort)
    : model(&model), dimensions(model.m) {
    for (size_t j = 0; j < model.m; ++j) {
        const Int128 total = prices[j] < 0 ? model.capacity[j] : model.demand[j];
        settled_cost.add_product(prices[j], total);
        Dimension& dimension = dimensions[j];
        dimension.price = prices[j] * static_cast<double>(model.lots[j]);
        dimension.excess = -total / model.lots[j];
        const Stretch slack{safe::lower(std::abs(dimension.price), 1),
                            (model.capacity[j] - model.demand[j]) / model.lots[j]};
        (prices[j] < 0 ? dimension.up : dimension.down).push_back(slack);
    }
    cells.reserve(model.n * model.m);
    items.reserve(model.n);
    for (Index item = 0; item < model.n; ++item) {
        const auto first = static_cast<Index>(cells.size());
        for (Index j = 0; j < model.m; ++j) {
            const Window window = model.window(item, j);
            if (!usable(window)) continue;
            Cell& cell = cells.emplace_back(priced(window, prices[j], static_cast<double>(model.lots[j])));
            cell.dimension = j;
            cell.origin = static_cast<Index>(item * model.m + j);
        }
        add_item(item, first, model.limits[item]);
        effort.spend(4 * model.m);
    }
    finish(effort);
}

CellCore::CellCore(const CellCore& wider, const std::vector<State>& states, WorkCounter& effort)
    : model(wider.model),
      dimensions(wider.dimensions),
      settled_cost(wider.settled_cost),
      possible_(wider.possible_) {
    COVERPACK_ASSERT(states.size() == wider.cells.size());
    settled_->earlier = wider.settled_;
    for (const Item& item : wider.items) {
        const auto first = static_cast<Index>(cells.size());
        Limits limits = item.limits;
        for (Index k = item.first; k < item.last; ++k) {
            if (states[k] == State::open) cells.push_back(wider.cells[k]);
            if (states[k] != State::on) continue;
            settle(wider.cells[k]);
            --limits.least, --limits.most;
        }
        add_item(item.origin, first, limits);
        effort.spend(4 + item.last - item.first);
    }
    finish(effort);
}

void CellCore::settle(const Cell& cell) {
    settled_->cells.push_back(cell.origin);
    settled_cost.add(cell.cost);
    dimensions[cell.dimension].turn_on(cell);
}

// Makes an item of the cells from `first` on, or settles them if its limits leave no choice.
void CellCore::add_item(Index origin, Index first, Limits limits) {
    const auto last = static_cast<Index>(cells.size());
    const auto size = static_cast<int>(last - first);
    limits = {std::max(limits.least, 0), std::min(limits.most, size)};
    possible_ &= limits.least <= limits.most;
    if (limits.most > 0 && limits.least < size) {
        for (Index k = first; k < last; ++k) cells[k].item = static_cast<Index>(items.size());
        items.push_back({first, last, limits, {}, origin});
        return;
    }
    for (Index k = first; k < last && limits.most > 0; ++k) settle(cells[k]);
    cells.resize(first);
}

lp::Choice CellCore::rank(const Item& item, std::vector<lp::PricedCell>& ranked, WorkCounter& effort) const {
    for (Index k = item.first; k < item.last; ++k) ranked[k - item.first] = {cells[k].cost, k};
    effort.spend(4 * (item.last - item.first));
    return lp::choose(ranked.data(), static_cast<int>(item.last - item.first), item.limits);
}

void CellCore::finish(WorkCounter& effort) {
    effort.spend(100 * model->m);
    bound_ = settled_cost;
    std::vector<lp::PricedCell> ranked(model->m);
    for (Item& item : items) {
        item.choice = rank(item, ranked, effort);
        for (int k = 0; k < item.choice.count; ++k) bound_.add(ranked[k].cost);
    }
    bound = possible_ ? bound_.lower() : infinity;

    std::vector<Int128> most_excess(model->m);
    for (const Cell& cell : cells) most_excess[cell.dimension] += cell.size;
    for (size_t j = 0; j < model->m; ++j) {
        tidy(dimensions[j].down, dimensions[j].excess + most_excess[j], effort);
        tidy(dimensions[j].up, -dimensions[j].excess, effort);
    }
}

CellCore CellCore::within(double threshold, WorkCounter& effort) const {
    const double allowed = std::max(0.0, allowance(threshold));
    std::vector<State> states(cells.size());
    for (size_t k = 0; k < cells.size(); ++k) {
        states[k] = to_take(cells[k]) > allowed   ? State::off
                    : to_drop(cells[k]) > allowed ? State::on
                                                  : State::open;
        effort.spend(1);
    }
    return CellCore(*this, states, effort);
}

// A close lower bound on the cost of a solution, in time that does not grow with the settled cells.
double CellCore::least_cost(const Switches& on, WorkCounter& effort) const {
    safe::PreciseSum total = settled_cost;
    std::vector<Dimension> filled = dimensions;
    for (size_t k = 0; k < cells.size(); ++k) {
        if (!on[k]) continue;
        total.add(cells[k].cost);
        filled[cells[k].dimension].turn_on(cells[k]);
    }
    for (Dimension& dimension : filled) {
        Stretches& stretches = dimension.excess > 0 ? dimension.down : dimension.up;
        std::sort(stretches.begin(), stretches.end(), effort.metered(std::less<>()));
        Int128 left = dimension.excess > 0 ? dimension.excess : -dimension.excess;
        for (const Stretch& stretch : stretches) {
            const Int128 used = std::min(left, stretch.length);
            total.add_product(stretch.slope, used);
            left -= used;
        }
        if (left > 0) return infinity;
    }
    return total.lower();
}

Switches CellCore::expand(const Switches& on) const {
    Switches switches(model->n * model->m);
    for (const Settled* list = settled_.get(); list; list = list->earlier.get()) {
        for (const Index cell : list->cells) switches[cell] = 1;
    }
    for (size_t k = 0; k < cells.size(); ++k) switches[cells[k].origin] = on[k];
    return switches;
}

Switches CellCore::cheapest(WorkCounter& effort) const {
    Switches on(cells.size());
    std::vector<lp::PricedCell> ranked(model->m);
    for (const Item& item : items) {
        const int count = rank(item, ranked, effort).count;
        for (int k = 0; k < count; ++k) on[ranked[k].index] = 1;
    }
    return expand(on);
}

void CellCore::offer(const Switches& on, Incumbent& incumbent, WorkCounter& effort) const {
    effort.spend(8 * cells.size() + 40 * model->m);
    const double cost = least_cost(on, effort);
    if (cost < infinity && cost <= incumbent.cutoff()) model->offer(expand(on), incumbent, effort);
}

}  // namespace coverpack::assignment
