#pragma once

#include <vector>

#include "core.hpp"
#include "outlook.hpp"

namespace coverpack::single {

// A linear way to add any weight from `from` to `to`, at offset + slope * weight.
template <class Cost>
struct Leg {
    int64_t from, to;
    Cost offset, slope;
};

// A core in the terms of its states: weight = direction * quantity and cost = money - tilt * quantity.
// If the curve is endless on one side, the tilt is its last price. Any state can then be made heavier
// at no cost, so it dominates the heavier ones that cost no less.
template <class Cost>
class Menu {
  public:
    // `margin` covers the rounding in any reduced cost.
    Menu(const Core& core, const Relaxation& relaxation, double allowance, double margin, size_t most_pivots,
         Budget& budget)
        : core_(core), price_(relaxation.price), margin_(margin) {
        const Curve& curve = core.curve;
        if (curve.up.endless || curve.down.endless) {
            direction = curve.most_price() - price_ <= price_ - curve.least_price() ? 1 : -1;
            tilt_ = direction > 0 ? curve.most_price() : curve.least_price();
            sieve.lighter_dominates = true;
        }
        aim = direction * relaxation.missing;
        sieve.price = direction * (price_ - tilt_);
        allow(allowance);
        choose_pivots(most_pivots);
        list_legs();
        moves.reserve(2 * core.bundles.size());
        first_move.reserve(core.bundles.size() + 1);
        plain.reserve(core.bundles.size());
        first_move.push_back(0);
        for (size_t bundle = 0; bundle < core.bundles.size(); ++bundle) {
            list_moves(bundle);
            budget.spend(8);
        }
    }

    int64_t direction = 1;
    int64_t aim;  // the weight that a solution adds
    Sieve sieve{};
    bool exact = true;  // no possible pivot was left out
    std::vector<Move<Cost>> moves;
    std::vector<size_t> first_move;     // of each bundle, and the end of the last
    std::vector<size_t> plain, pivots;  // bundles, in the core's order
    std::vector<Leg<Cost>> legs;        // the curve, by rising weight
    Outlook outlook;

    void allow(double allowance) { sieve.allowance = allowance + margin_; }

    // A pivot is on, and at least one unit inside its window.
    bool may_pivot(size_t index) const {
        const Bundle& bundle = core_.bundles[index];
        const Item& item = bundle.item;
        const Move<Cost> on = move_to(index, item.supply_at(price_), true);
        return (item.upper - item.lower) * bundle.copies >= 2 &&
               sieve.reduced(on.weight, on.cost) + std::abs(item.unit - price_) <= sieve.allowance;
    }

    struct PivotLeg {
        Leg<Cost> leg;
        int64_t curve;     // the weight that the curve adds meanwhile
        int64_t quantity;  // of the pivot at the leg's start
    };

    // While a pivot is inside its window, the curve rests where its own slope passes the pivot's.
    PivotLeg pivot_leg(size_t index) const {
        const Bundle& bundle = core_.bundles[index];
        const Item& item = bundle.item;
        const Cost slope = slope_of(item.unit);
        const auto steeper = std::partition_point(legs.begin(), legs.end(),
                                                  [&](const Leg<Cost>& leg) { return leg.slope <= slope; });
        const Leg<Cost>& beside = steeper == legs.end() ? legs.back() : *steeper;
        const int64_t rest = steeper == legs.end() ? beside.to : beside.from;
        const Move<Cost> start = move_to(index, direction > 0 ? item.lower : item.upper, true);
        const int64_t from = rest + start.weight;
        const int64_t width = static_cast<int64_t>(item.upper - item.lower) * bundle.copies;
        const Cost cost = beside.offset + beside.slope * rest + start.cost;
        return {{from, from + width, cost - slope * from, slope}, rest, start.quantity};
    }

  private:
    Cost slope_of(double unit) const {
        return direction * (static_cast<Cost>(unit) - static_cast<Cost>(tilt_));
    }

    Move<Cost> move_to(size_t index, double quantity, bool on) const {
        const Bundle& bundle = core_.bundles[index];
        const int64_t weight = direction * static_cast<int64_t>(quantity - bundle.base) * bundle.copies;
        const int64_t switched = (on - (bundle.base > 0)) * bundle.copies;
        const Cost cost =
            static_cast<Cost>(bundle.item.fixed) * switched + slope_of(bundle.item.unit) * weight;
        return {weight, cost, index, static_cast<int64_t>(quantity) * bundle.copies};
    }

    // Whatever a pivot beyond the curve's prices could do, the curve does as cheaply.
    void choose_pivots(size_t most) {
        const auto unit = [&](size_t index) { return core_.bundles[index].item.unit; };
        const double least_price = core_.curve.least_price(), most_price = core_.curve.most_price();
        for (size_t index = 0; index < core_.bundles.size(); ++index) {
            if (least_price < unit(index) && unit(index) < most_price && may_pivot(index))
                pivots.push_back(index);
        }
        if (pivots.size() <= most) return;
        exact = false;
        pivots = {*std::min_element(pivots.begin(), pivots.end(), [&](size_t a, size_t b) {
            return std::abs(unit(a) - price_) < std::abs(unit(b) - price_);
        })};
    }

    // An item that is cheaper than any marginal unit is full when it is on, and a dearer one at its minimum.
    // An inexact search takes the relaxation's price for the marginal one.
    void list_moves(size_t index) {
        const Item& item = core_.bundles[index].item;
        const bool pivot = std::binary_search(pivots.begin(), pivots.end(), index);
        const double least_price = exact || pivot ? core_.curve.least_price() : price_;
        const double most_price = exact || pivot ? core_.curve.most_price() : price_;
        const bool full = item.lower == item.upper || item.unit <= least_price;
        const auto add = [&](double quantity, bool on) {
            const Move<Cost> move = move_to(index, quantity, on);
            const double reduced = sieve.reduced(move.weight, move.cost);
            outlook.allow(move.weight, reduced, index);
            if (move.weight != 0 && on == (quantity > 0) && reduced <= sieve.allowance) moves.push_back(move);
        };
        add(0, false);
        if (!full) add(item.lower, true);
        if (full || item.unit < most_price) add(item.upper, true);
        if (!pivot && first_move.back() < moves.size()) plain.push_back(index);
        first_move.push_back(moves.size());
    }

    void list_legs() {
        list_legs(direction > 0 ? core_.curve.down : core_.curve.up, -1);
        std::reverse(legs.begin(), legs.end());
        list_legs(direction > 0 ? core_.curve.up : core_.curve.down, 1);
        if (legs.empty()) legs.push_back({0, 0, 0, 0});
    }

    void list_legs(const Slope& side, int64_t outwards) {
        int64_t weight = 0;
        Cost cost = 0;
        for (auto stretch = side.stretches.begin(); stretch != side.stretches.end();) {
            const double unit = stretch->unit;
            const Cost slope = slope_of(unit);
            int64_t step = 0;
            for (; stretch != side.stretches.end() && stretch->unit == unit; ++stretch)
                step += outwards * stretch->length;
            const int64_t end = weight + step;
            legs.push_back({std::min(weight, end), std::max(weight, end), cost - slope * weight, slope});
            outlook.allow(step, sieve.reduced(step, slope * step), Outlook::no_bundle);
            weight = end;
            cost += slope * step;
        }
    }

    const Core& core_;
    double price_, tilt_ = 0, margin_;
};

}  // namespace coverpack::single
