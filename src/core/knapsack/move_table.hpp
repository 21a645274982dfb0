// A core's choices as moves of the states: weight = direction * quantity and cost = money - tilt * quantity.
// If the fill curve is endless on one side, the tilt is its last price. Any state can then be made heavier at
// no cost, so it dominates the heavier ones that cost no less.
#pragma once

#include <numeric>
#include <type_traits>

#include "knapsack/completion_bound.hpp"
#include "knapsack/dynamic_programme.hpp"

namespace coverpack::knapsack {

// A linear way to add any weight from `from` to `to`, at offset + slope * weight.
template <class Cost>
struct Leg {
    int64_t from, to;
    Cost offset, slope;
};

// An item that is on is at its upper end if it is cheaper than the marginal unit, and at its lower if dearer.
// The usual end is that of a batch which is no pivot, and does not depend on the marginal unit.
enum class End { lower, upper, usual };

template <class Cost>
class MoveTable {
  public:
    // `margin` covers the rounding in any reduced cost. Each price is cut to a whole number of ticks.
    MoveTable(const KnapsackCore& core, const GreedyRelaxation& relaxation, double allowance, double margin,
              double tick, const SearchOptions& options, WorkCounter& effort)
        : core_(core), price_(relaxation.price), margin_(margin) {
        filter.tick = tick;
        if (core.curve.is_endless()) {
            direction = most_price_ - price_ <= price_ - least_price_ ? 1 : -1;
            tilt_ = direction > 0 ? most_price_ : least_price_;
            filter.lighter_dominates = true;
        }
        aim = direction * relaxation.missing;
        filter.price = direction * (price_ - tilt_);
        allow(allowance);
        list_legs();
        if (options.grain > 0) draw_out_last_leg();
        moves_.reserve(core.batches.size());
        plain.reserve(core.batches.size());
        for (size_t batch = 0; batch < core.batches.size(); ++batch) {
            list_moves(batch);
            effort.spend(8);
        }
        choose_pivots(options.most_pivots, effort);
    }

    int64_t direction = 1;
    int64_t aim;  // the weight that a solution adds
    StateFilter filter{};
    bool exact = true;            // no possible pivot was left out
    std::vector<size_t> plain;    // the batches that are no pivots, in the core's order
    std::vector<size_t> pivots;   // the others, by rising unit cost
    std::vector<Leg<Cost>> legs;  // the curve, by rising weight
    CompletionBound completion;

    void allow(double allowance) { filter.allowance = allowance + margin_; }
    double reduced(const Move<Cost>& move) const { return filter.reduced(move.weight, move.cost); }

    // A batch's two choices: to be off, and to be on at one end of its window.
    const Move<Cost>& off(size_t index) const { return moves_[index].off; }
    const Move<Cost>& on(size_t index, End end) const {
        if (end == End::usual) end = usual_end(index);
        return end == End::upper ? moves_[index].upper : moves_[index].lower;
    }

    // Whether the true curve can add the weight `needed` at the cost that the legs give for `added`.
    bool may_replace(int64_t added, int64_t needed) const {
        return needed <= curve_end_ && (needed == added || needed >= legs.back().from);
    }

    struct PivotLeg {
        Leg<Cost> leg;
        int64_t curve;     // the weight that the curve adds meanwhile
        int64_t quantity;  // of the pivot at the leg's start
    };

    // While a pivot is inside its window, the curve rests where its own slope passes the pivot's.
    PivotLeg pivot_leg(size_t index) const {
        const Batch& batch = core_.batches[index];
        const Item& item = batch.item;
        const Cost slope = slope_of(item.unit);
        const auto steeper = std::partition_point(legs.begin(), legs.end(),
                                                  [&](const Leg<Cost>& leg) { return leg.slope <= slope; });
        const Leg<Cost>& beside = steeper == legs.end() ? legs.back() : *steeper;
        const int64_t rest = steeper == legs.end() ? beside.to : beside.from;
        const Move<Cost> start = move_to(index, direction > 0 ? item.lower : item.upper, true);
        const int64_t from = rest + start.weight;
        const int64_t width = static_cast<int64_t>(item.upper - item.lower) * batch.copies;
        const Cost cost = beside.offset + beside.slope * rest + start.cost;
        return {{from, from + width, cost - slope * from, slope}, rest, start.quantity};
    }

  private:
    struct Moves {
        Move<Cost> off, lower, upper;
    };

    Cost cost_of(double money) const {
        return static_cast<Cost>(std::is_same_v<Cost, double> ? money : money / filter.tick);
    }
    Cost slope_of(double unit) const { return direction * (cost_of(unit) - cost_of(tilt_)); }

    Move<Cost> move_to(size_t index, double quantity, bool on) const {
        const Batch& batch = core_.batches[index];
        const int64_t weight = direction * static_cast<int64_t>(quantity - batch.base) * batch.copies;
        const int64_t switched = (on - (batch.base > 0)) * batch.copies;
        const Cost cost = cost_of(batch.item.fixed) * switched + slope_of(batch.item.unit) * weight;
        return {weight, cost, index, static_cast<int64_t>(quantity) * batch.copies};
    }

    void list_moves(size_t index) {
        const Item& item = core_.batches[index].item;
        const Moves moves{move_to(index, 0, false), move_to(index, item.lower, item.lower > 0),
                          move_to(index, item.upper, item.upper > 0)};
        moves_.push_back(moves);
        const auto foresee = [&](const Move<Cost>& move) {
            completion.allow(move.weight, reduced(move), index);
        };
        foresee(moves.off);
        const bool pivot = may_pivot(index);
        const End usual = usual_end(index);
        if (item.lower > 0 && (pivot || usual == End::lower)) foresee(moves.lower);
        if (pivot || usual == End::upper) foresee(moves.upper);
        (pivot ? pivots : plain).push_back(index);
    }

    // Whatever a pivot beyond the curve's prices could do, the curve does as cheaply. One within them must
    // afford to be on and a unit away from its better end.
    bool may_pivot(size_t index) const {
        const Item& item = core_.batches[index].item;
        if (item.lower == item.upper || item.unit <= least_price_ || item.unit >= most_price_) return false;
        return reduced(move_to(index, item.supply_at(price_), true)) + std::abs(item.unit - price_) <=
               filter.allowance;
    }

    End usual_end(size_t index) const {
        const Batch& batch = core_.batches[index];
        const Item& item = batch.item;
        if (item.unit <= least_price_) return End::upper;
        if (item.unit >= most_price_) return End::lower;
        return (batch.base > 0 ? batch.base == item.upper : item.unit <= price_) ? End::upper : End::lower;
    }

    // If there are too many, only the one whose unit cost is nearest to the price stays a pivot.
    void choose_pivots(size_t most, WorkCounter& effort) {
        const auto unit = [&](size_t index) { return core_.batches[index].item.unit; };
        if (pivots.size() > most) {
            exact = false;
            const size_t best = *std::min_element(pivots.begin(), pivots.end(), [&](size_t a, size_t b) {
                return std::abs(unit(a) - price_) < std::abs(unit(b) - price_);
            });
            pivots = {best};
            plain.resize(core_.batches.size());
            std::iota(plain.begin(), plain.end(), 0);
            plain.erase(plain.begin() + best);
        }
        std::sort(pivots.begin(), pivots.end(), effort.metered([&](size_t a, size_t b) {
            return std::pair(unit(a), a) < std::pair(unit(b), b);
        }));
    }

    void list_legs() {
        list_legs(direction > 0 ? core_.curve.down : core_.curve.up, -1);
        std::reverse(legs.begin(), legs.end());
        list_legs(direction > 0 ? core_.curve.up : core_.curve.down, 1);
        if (legs.empty()) legs.push_back({0, 0, 0, 0});
    }

    // A coarse state may be lighter than any that matters, and its reduced cost below 0. The last leg is
    // flat.
    void draw_out_last_leg() {
        curve_end_ = legs.back().to;
        legs.back().to += core_.curve.span;
        completion.allow(core_.curve.span, filter.reduced(core_.curve.span, Cost{0}),
                         CompletionBound::no_batch);
        completion.expect_any_reduced_cost();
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
            completion.allow(step, filter.reduced(step, slope * step), CompletionBound::no_batch);
            weight = end;
            cost += slope * step;
        }
    }

    const KnapsackCore& core_;
    double price_, least_price_ = core_.curve.least_price(), most_price_ = core_.curve.most_price();
    double tilt_ = 0, margin_;
    int64_t curve_end_ = 0;
    std::vector<Moves> moves_;
};

}  // namespace coverpack::knapsack
