#include "search.hpp"

#include <array>

#include "join.hpp"
#include "outlook.hpp"

namespace coverpack::single {
namespace {

// States hold weight = direction * quantity and cost = money - tilt * quantity. If the curve is endless
// on one side, its last price as the tilt makes "lighter and no dearer" a valid dominance.
struct Frame {
    int64_t direction = 1;
    double tilt = 0;
    bool lighter_dominates = false;
};

Frame frame_of(const Curve& curve, double price) {
    if (!curve.up.endless && !curve.down.endless) return {};
    if (curve.most_price() - price <= price - curve.least_price()) return {1, curve.most_price(), true};
    return {-1, curve.least_price(), true};
}

// At least the size of every sum of money that a search of the core forms.
double magnitude_of(const Core& core, double price) {
    double fixed = 0, unit = std::abs(price);
    for (const Bundle& bundle : core.bundles) {
        fixed += std::abs(bundle.item.fixed) * bundle.copies;
        unit = std::max(unit, std::abs(bundle.item.unit));
    }
    for (const Slope* slope : {&core.curve.up, &core.curve.down}) {
        for (const Stretch& stretch : slope->stretches) unit = std::max(unit, std::abs(stretch.unit));
    }
    return fixed + 8 * unit * core.span;
}

// Two fronts share out the bundles, one from each end of their order, and meet in the middle.
template <class Cost>
class Search {
  public:
    Search(const Core& core, const Relaxation& relaxation, double magnitude, Record& record, Budget& budget)
        : core_(core),
          relaxation_(relaxation),
          record_(record),
          budget_(budget),
          frame_(frame_of(core.curve, relaxation.price)),
          margin_((core.bundles.size() + 8) * epsilon * magnitude),
          space_(budget),
          queue_(budget),
          owner_(core.bundles.size(), nobody) {
        update_sieve();
        space_.moves.reserve(2 * core.bundles.size());
        first_move_.reserve(core.bundles.size() + 1);
        plain_.reserve(core.bundles.size());

        list_legs(core.curve.up, 1);
        list_legs(core.curve.down, -1);
        if (legs_.empty()) legs_.push_back({0, 0, 0, frame_.tilt});
    }

    bool run(size_t most_pivots) {
        const bool exact = choose_pivots(most_pivots);
        for (size_t bundle = 0; bundle < core_.bundles.size(); ++bundle) list_moves(bundle, exact);
        first_move_.push_back(space_.moves.size());
        Halves halves{Half{Front<Cost>(space_)}, Half{Front<Cost>(space_)}};
        if (!decide(halves, plain_.data(), plain_.data() + plain_.size())) return exact;
        if (pivots_.empty()) {
            complete_by_curve(halves);
        } else {
            try_pivots(halves, pivots_.data(), pivots_.data() + pivots_.size());
        }
        return exact;
    }

  private:
    static constexpr uint8_t nobody = 2;

    struct Half {
        Front<Cost> front;
        size_t pruned_size = 0, work_since = 0;
    };
    using Halves = std::array<Half, 2>;

    // A linear part of the curve: adding a quantity q from `from` to `to` costs offset + (unit - tilt) * q.
    struct Leg {
        int64_t from, to;
        Cost offset;
        double unit;
    };

    void update_sieve() {
        const double price = frame_.direction * (relaxation_.price - frame_.tilt);
        sieve_ = {frame_.lighter_dominates, price, record_.allowance() + margin_};
    }

    Cost tilted(double unit) const { return static_cast<Cost>(unit) - static_cast<Cost>(frame_.tilt); }

    Move<Cost> move_to(size_t index, double quantity, bool on) const {
        const Bundle& bundle = core_.bundles[index];
        const int64_t added = static_cast<int64_t>(quantity - bundle.base) * bundle.copies;
        const int64_t switched = (on - (bundle.base > 0)) * bundle.copies;
        const Cost cost = static_cast<Cost>(bundle.item.fixed) * switched + tilted(bundle.item.unit) * added;
        return {frame_.direction * added, cost, index, static_cast<int64_t>(quantity) * bundle.copies};
    }

    double reduced(const Move<Cost>& move) const {
        return static_cast<double>(move.cost) - sieve_.price * move.weight;
    }

    // An item that is cheaper than any marginal unit is full when it is on, and a dearer one at its minimum.
    void list_moves(size_t index, bool exact) {
        const Bundle& bundle = core_.bundles[index];
        const Item& item = bundle.item;
        const bool pivot = std::binary_search(pivots_.begin(), pivots_.end(), index);
        const double cheap = exact || pivot ? core_.curve.least_price() : relaxation_.price;
        const bool full = item.lower == item.upper || item.unit <= cheap;
        const bool least = !full && (item.unit >= core_.curve.most_price() || !(exact || pivot));
        const auto add = [&](double quantity, bool on) {
            const Move<Cost> move = move_to(index, quantity, on);
            outlook_.allow(move.weight, reduced(move), index);
            if (move.weight != 0 && on == (quantity > 0) && reduced(move) <= sieve_.allowance)
                space_.moves.push_back(move);
        };
        first_move_.push_back(space_.moves.size());
        add(0, false);
        if (!full) add(item.lower, true);
        if (!least) add(item.upper, true);
        if (!pivot && first_move_.back() < space_.moves.size()) plain_.push_back(index);
        budget_.spend(8);
    }

    bool choose_pivots(size_t most) {
        for (size_t index = 0; index < core_.bundles.size(); ++index) {
            const double unit = core_.bundles[index].item.unit;
            if (core_.curve.least_price() < unit && unit < core_.curve.most_price() && may_pivot(index))
                pivots_.push_back(index);
        }
        if (pivots_.size() <= most) return true;
        const auto slope = [&](size_t index) {
            return std::pair(std::abs(core_.bundles[index].item.unit - relaxation_.price), index);
        };
        pivots_ = {*std::min_element(pivots_.begin(), pivots_.end(),
                                     [&](size_t a, size_t b) { return slope(a) < slope(b); })};
        return false;
    }

    // A pivot is on, and at least one unit inside its window.
    bool may_pivot(size_t index) const {
        const Bundle& bundle = core_.bundles[index];
        const double price = relaxation_.price;
        const double on = reduced(move_to(index, bundle.item.supply_at(price), true));
        return (bundle.item.upper - bundle.item.lower) * bundle.copies >= 2 &&
               on + std::abs(bundle.item.unit - price) <= sieve_.allowance;
    }

    void list_legs(const Slope& slope, int64_t side) {
        int64_t position = 0;
        Cost cost = 0;
        for (auto stretch = slope.stretches.begin(); stretch != slope.stretches.end();) {
            const double unit = stretch->unit;
            int64_t step = 0;
            for (; stretch != slope.stretches.end() && stretch->unit == unit; ++stretch)
                step += side * stretch->length;
            legs_.push_back({std::min(position, position + step), std::max(position, position + step),
                             cost - tilted(unit) * position, unit});
            outlook_.allow(frame_.direction * step, (unit - relaxation_.price) * step, Outlook::no_bundle);
            position += step;
            cost += tilted(unit) * step;
        }
    }

    // Adds bundles to whichever front is smaller. False if nothing is left to find.
    bool decide(Halves& halves, const size_t* first, const size_t* last) {
        while (first != last) {
            const uint8_t side = halves[1].front.size() < halves[0].front.size();
            const size_t bundle = side == 0 ? *first++ : *--last;
            const size_t count = first_move_[bundle + 1] - first_move_[bundle];
            owner_[bundle] = side;
            if (count == 0) continue;
            halves[side].front.extend(first_move_[bundle], count, sieve_);
            prune_if_due(halves[side], side);
            if (halves[side].front.size() == 0) return false;
            if (first != last && look_is_due(halves)) complete_by_curve(halves);
            if (record_.closed()) return false;
        }
        return true;
    }

    void prune_if_due(Half& half, uint8_t side) {
        const size_t size = half.front.size();
        half.work_since += size;
        const bool grown = 4 * size > 5 * half.pruned_size;
        if (half.work_since < outlook_.size() + 64 + (grown ? 0 : 4 * size)) return;
        const auto decided = [&](size_t bundle) { return owner_[bundle] == side; };
        outlook_.prune(half.front, frame_.direction * relaxation_.missing, sieve_, decided, budget_);
        half.pruned_size = half.front.size();
        half.work_since = 0;
    }

    // A better solution on the way narrows the rest of the search, or ends it.
    bool look_is_due(const Halves& halves) {
        const size_t size = halves[0].front.size() + halves[1].front.size();
        const size_t work = budget_.work() - looked_at_work_, effort = size * legs_.size();
        if (work < 1000 + (size > 2 * looked_at_size_ ? 2 : 32) * effort) return false;
        looked_at_work_ = budget_.work();
        looked_at_size_ = size;
        return true;
    }

    // Each pivot needs fronts with all the other bundles. Halving shares that work between them.
    void try_pivots(Halves& halves, const size_t* first, const size_t* last) {
        if (last - first == 1) {
            if (may_pivot(*first)) complete_by_pivot(halves, *first);
            if (first == pivots_.data() && decide(halves, first, last)) complete_by_curve(halves);
            return;
        }
        const size_t* middle = first + (last - first) / 2;
        const auto wanted = [&](size_t bundle) { return bundle == pivots_[0] || may_pivot(bundle); };
        if (std::any_of(first, middle, wanted)) {
            const size_t pages = space_.pages.size();
            Halves copy = halves;
            if (decide(copy, middle, last)) try_pivots(copy, first, middle);
            space_.pages.erase(space_.pages.begin() + pages, space_.pages.end());
            std::for_each(first, last, [&](size_t bundle) { owner_[bundle] = nobody; });
        }
        if (std::any_of(middle, last, wanted) && !record_.closed() && decide(halves, first, middle))
            try_pivots(halves, middle, last);
    }

    void complete_by_curve(const Halves& halves) {
        for (const Leg& leg : legs_) {
            const int64_t nearest = leg.from < 0 ? leg.to : leg.from;
            const double paid = static_cast<double>(leg.offset) + (leg.unit - relaxation_.price) * nearest;
            if (paid > sieve_.allowance) continue;
            const auto added = complete(halves, leg);
            if (!added) continue;
            core_.curve.move(*added, relaxation_, changes_);
            offer();
        }
    }

    // While the pivot is inside its window, the curve rests where its own price passes the pivot's.
    void complete_by_pivot(const Halves& halves, size_t index) {
        const Bundle& bundle = core_.bundles[index];
        const Item& item = bundle.item;
        int64_t rest = 0;
        Cost cost = 0;
        for (const Leg& leg : legs_) {
            if ((leg.from < 0) == (leg.unit <= item.unit)) continue;
            rest = leg.from < 0 ? leg.from : leg.to;
            cost = leg.offset + tilted(leg.unit) * rest;
        }
        budget_.spend(legs_.size());
        const Move<Cost> lowest = move_to(index, item.lower, true);
        const int64_t from = rest + frame_.direction * lowest.weight;
        const int64_t width = static_cast<int64_t>(item.upper - item.lower) * bundle.copies;
        const Cost offset = cost + lowest.cost - tilted(item.unit) * from;
        const auto added = complete(halves, {from, from + width, offset, item.unit});
        if (!added) return;
        core_.curve.move(rest, relaxation_, changes_);
        core_.share(bundle, lowest.quantity + *added - from, changes_);
        offer();
    }

    // If the leg completes two states to the best solution yet, lists their changes and returns what it adds.
    std::optional<int64_t> complete(const Halves& halves, const Leg& leg) {
        const int64_t direction = frame_.direction, missing = relaxation_.missing;
        const int64_t one_end = direction * (missing - leg.from), other_end = direction * (missing - leg.to);
        const Completion<Cost> completion{std::min(one_end, other_end), std::max(one_end, other_end),
                                          leg.offset + tilted(leg.unit) * missing,
                                          -direction * tilted(leg.unit)};
        const Front<Cost>&left = halves[0].front, &right = halves[1].front;
        const auto pair = join(left, right, completion, queue_, budget_);
        if (!pair || pair->cost >= best_) return std::nullopt;
        best_ = pair->cost;
        changes_.clear();
        const auto apply = [&](const Move<Cost>& move) {
            core_.share(core_.bundles[move.bundle], move.quantity, changes_);
        };
        left.trace(pair->left, apply);
        right.trace(pair->right, apply);
        return missing - direction * (left[pair->left].weight + right[pair->right].weight);
    }

    void offer() {
        record_.offer(changes_);
        budget_.spend(4 * changes_.size());
        update_sieve();
    }

    const Core& core_;
    const Relaxation& relaxation_;
    Record& record_;
    Budget& budget_;
    const Frame frame_;
    const double margin_;  // for rounding in any reduced cost
    Sieve sieve_;
    Workspace<Cost> space_;
    Buffer<size_t> queue_;
    Outlook outlook_;
    std::vector<size_t> first_move_, plain_, pivots_;
    std::vector<uint8_t> owner_;  // the front that has decided each bundle
    std::vector<Leg> legs_;       // outwards, first up and then down
    std::vector<Change> changes_;
    Cost best_ = std::numeric_limits<Cost>::max();
    size_t looked_at_work_ = budget_.work(), looked_at_size_ = 0;
};

}  // namespace

bool search(const Core& core, const Relaxation& relaxation, bool whole_money, size_t most_pivots,
            Record& record, Budget& budget) {
    const double magnitude = magnitude_of(core, relaxation.price);
    if (magnitude < (whole_money ? 0x1p53 : 1e4 * std::abs(relaxation.bound)))
        return Search<double>(core, relaxation, magnitude, record, budget).run(most_pivots);
    if (whole_money) return Search<Int128>(core, relaxation, magnitude, record, budget).run(most_pivots);
    return Search<long double>(core, relaxation, magnitude, record, budget).run(most_pivots);
}

}  // namespace coverpack::single
