#include "assignment/alike/items.hpp"

#include <numeric>

#include "assignment/alike/subset_sum.hpp"
#include "base/safe.hpp"

namespace coverpack::assignment {
namespace {

bool have_same_terms(const Window& a, const Window& b) {
    return a.lower == b.lower && a.unit == b.unit && a.offset == b.offset;
}

}  // namespace

std::optional<AlikeItems> AlikeItems::of(const Model& model, WorkCounter& effort) {
    const Int128 capacity = std::accumulate(model.capacity.begin(), model.capacity.end(), Int128{0});
    if (!model.coupled || !safe::is_exact(static_cast<double>(capacity))) return {};
    AlikeItems items(model);
    const size_t few = (model.n + 12) / 20;
    size_t uneven = 0, flexible = 0;
    for (Index item = 0; item < model.n; ++item) {
        uneven += !items.add(item);
        if (uneven > few) return {};
        flexible += items.windows[item].lower < items.windows[item].upper;
        effort.spend(model.m);
    }
    items.mostly_rigid = flexible <= few;
    for (size_t bin = 0; bin < model.m; ++bin) {
        items.capacities.push_back(static_cast<int64_t>(model.capacity[bin]));
        items.has_demands |= model.demand[bin] > 0;
    }
    if (flexible + uneven == 0) items.tighten_capacities(effort);
    items.rank(effort);
    return items;
}

// False if the item's usable cells differ, other than in how far their bins cut them.
bool AlikeItems::add(Index item) {
    const Problem& problem = model->problem;
    const Window none{1, 0, 0, 0};
    Window best = none;
    bool is_even = true;
    double largest_refusal = -1;
    for (size_t bin = 0; bin < model->m && model->limits[item].most > 0; ++bin) {
        const Window cell = model->window(item, bin);
        if (!usable(cell)) {
            largest_refusal = std::max(largest_refusal, problem.capacity[bin]);
        } else if (!usable(best)) {
            best = cell;
        } else if (!have_same_terms(cell, best) || cell.upper > best.upper) {
            is_even &= have_same_terms(cell, best);
            best = {std::min(best.lower, cell.lower), std::max(best.upper, cell.upper),
                    std::min(best.unit, cell.unit), std::min(best.offset, cell.offset)};
        }
    }
    windows.push_back(best);
    kinds_.push_back(largest_refusal >= best.lower ? Kind::restricted : is_even ? Kind::plain : Kind::uneven);
    return is_even;
}

bool AlikeItems::matches(Index item, size_t bin) const {
    const Window cell = model->window(item, bin);
    return usable(cell) && have_same_terms(cell, windows[item]);
}

Money AlikeItems::cost(Index item) const {
    const Window& window = windows[item];
    return window.value_at(window.unit < 0 ? window.upper : window.lower);
}

// Where all sizes are fixed, a bin's total is a sum of them (Pisinger, 1999).
void AlikeItems::tighten_capacities(WorkCounter& effort) {
    int64_t divisor = 0, largest = 0;
    for (Index item = 0; item < model->n && divisor != 1; ++item) {
        if (usable(windows[item])) divisor = std::gcd(divisor, size(item));
    }
    if (divisor == 0) return;
    const auto is_small = [&](int64_t capacity) { return capacity / divisor < ReachableSums::most; };
    for (const int64_t capacity : capacities) largest = std::max(largest, is_small(capacity) ? capacity : 0);
    ReachableSums sums;
    sums.reset(largest / divisor);
    size_t filled = 0;
    const auto is_filled = [&](int64_t capacity) {
        return !is_small(capacity) || sums.has(capacity / divisor);
    };
    for (Index item = 0; item < model->n && filled < capacities.size(); ++item) {
        if (usable(windows[item])) effort.spend(sums.add(size(item) / divisor, item));
        while (filled < capacities.size() && is_filled(capacities[filled])) ++filled;
    }
    for (int64_t& capacity : capacities)
        capacity =
            divisor * (is_small(capacity) ? sums.largest_up_to(capacity / divisor) : capacity / divisor);
}

void AlikeItems::rank(WorkCounter& effort) {
    std::vector<std::pair<double, Index>> ranked;
    for (Index item = 0; item < model->n; ++item) {
        const auto [least, most] = model->limits[item];
        const double cost = this->cost(item).nearest(), size = windows[item].lower;
        for (int copy = 0; copy < (cost < 0 ? most : least); ++copy)
            ranked.emplace_back(copy < least || size == 0 ? -infinity : cost / size, item);
    }
    std::sort(ranked.begin(), ranked.end(), effort.metered(std::less<>()));
    int64_t room = std::accumulate(capacities.begin(), capacities.end(), int64_t{0});
    for (const auto& [rate, item] : ranked) {
        ranking.push_back(item);
        if (room < 0) continue;
        room -= size(item);
        pooled_count += room >= 0;
        if (room < 0 && rate > -infinity) critical_rate = -rate;
    }
}

}  // namespace coverpack::assignment
