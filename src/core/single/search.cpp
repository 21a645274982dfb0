#include "search.hpp"

#include <array>

#include "join.hpp"

namespace coverpack::single {
namespace {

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
    return fixed + 16 * unit * core.span;
}

// Two fronts share out the bundles, one from each end of their order, and meet in the middle.
template <class Cost>
class Search {
  public:
    Search(const Core& core, const Relaxation& relaxation, double margin, size_t most_pivots, Record& record,
           Budget& budget)
        : core_(core),
          relaxation_(relaxation),
          record_(record),
          budget_(budget),
          menu_(core, relaxation, record.allowance(), margin, most_pivots, budget),
          space_(menu_.moves, budget),
          queue_(budget),
          owner_(core.bundles.size(), nobody) {}

    bool run() {
        Halves halves{Half{Front<Cost>(space_)}, Half{Front<Cost>(space_)}};
        if (decide(halves, menu_.plain.begin(), menu_.plain.end())) {
            if (menu_.pivots.empty()) {
                complete_by_curve(halves);
            } else {
                try_pivots(halves, menu_.pivots.begin(), menu_.pivots.end());
            }
        }
        return menu_.exact;
    }

  private:
    static constexpr uint8_t nobody = 2;

    struct Half {
        Front<Cost> front;
        size_t pruned_size = 0, work_since = 0;
    };
    using Halves = std::array<Half, 2>;
    using Position = std::vector<size_t>::const_iterator;

    // Adds bundles to whichever front is smaller. False if nothing is left to find.
    bool decide(Halves& halves, Position first, Position last) {
        while (first != last) {
            const uint8_t side = halves[1].front.size() < halves[0].front.size();
            const size_t bundle = side == 0 ? *first++ : *--last;
            owner_[bundle] = side;
            halves[side].front.extend(menu_.first_move[bundle], menu_.first_move[bundle + 1], menu_.sieve);
            prune_if_due(halves[side], side);
            if (halves[side].front.size() == 0) return false;
            if (first != last && look_is_due(halves)) complete_by_curve(halves);
            if (record_.closed()) return false;
        }
        return true;
    }

    // Pruning costs about one step and a walk over the outlook, so it waits until the steps have cost more.
    void prune_if_due(Half& half, uint8_t side) {
        const size_t size = half.front.size();
        half.work_since += size;
        const bool grown = 4 * size > 5 * half.pruned_size;
        if (half.work_since < menu_.outlook.size() + 64 + (grown ? 0 : 4 * size)) return;
        const auto decided = [&](size_t bundle) { return owner_[bundle] == side; };
        menu_.outlook.prune(half.front, menu_.aim, menu_.sieve, decided, budget_);
        half.pruned_size = half.front.size();
        half.work_since = 0;
    }

    // A better solution on the way narrows the rest of the search, or ends it.
    bool look_is_due(const Halves& halves) {
        const size_t size = halves[0].front.size() + halves[1].front.size();
        if (budget_.work() - looked_at_work_ < 1000 + (size > 2 * looked_at_size_ ? 2 : 32) * size)
            return false;
        looked_at_size_ = size;
        return true;
    }

    // Each pivot needs fronts with all the other bundles. Halving shares that work between the pivots.
    // The first of them also goes on to the solutions without a pivot in the core.
    void try_pivots(Halves& halves, Position first, Position last) {
        const size_t foremost = menu_.pivots[0];
        if (last - first == 1) {
            if (menu_.may_pivot(*first)) complete_by_pivot(halves, *first);
            if (*first == foremost && decide(halves, first, last)) complete_by_curve(halves);
            return;
        }
        const Position middle = first + (last - first) / 2;
        const auto wanted = [&](size_t bundle) { return bundle == foremost || menu_.may_pivot(bundle); };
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
        complete_by_legs(halves, 0, menu_.legs.size());
        looked_at_work_ = budget_.work();
    }

    // The curve is convex, so one leg drawn out over a range of legs bounds them all in one join.
    void complete_by_legs(const Halves& halves, size_t first, size_t last) {
        const size_t middle = (first + last) / 2;
        const Leg<Cost>& leg = menu_.legs[middle];
        const auto match =
            improve(halves, {menu_.legs[first].from, menu_.legs[last - 1].to, leg.offset, leg.slope});
        if (!match) return;
        if (match->added < leg.from) {
            complete_by_legs(halves, first, middle);
            complete_by_legs(halves, middle, last);
        } else if (match->added > leg.to) {
            complete_by_legs(halves, middle + 1, last);
            complete_by_legs(halves, first, middle + 1);
        } else {
            offer(halves, *match, match->added, {});
        }
    }

    void complete_by_pivot(const Halves& halves, size_t bundle) {
        const auto [leg, curve, quantity] = menu_.pivot_leg(bundle);
        const auto match = improve(halves, leg);
        if (!match) return;
        std::vector<Change> changes;
        core_.share(core_.bundles[bundle], quantity + menu_.direction * (match->added - leg.from), changes);
        offer(halves, *match, curve, std::move(changes));
    }

    // The best match with a leg, if it still matters.
    std::optional<Match<Cost>> improve(const Halves& halves, const Leg<Cost>& leg) {
        const auto match = join(halves[0].front, halves[1].front, leg, menu_.aim, queue_, budget_);
        const bool matters = match && match->cost < best_ &&
                             menu_.sieve.reduced(menu_.aim, match->cost) <= menu_.sieve.allowance;
        return matters ? match : std::nullopt;
    }

    void offer(const Halves& halves, const Match<Cost>& match, int64_t curve, std::vector<Change> changes) {
        changes.reserve(32);
        const auto apply = [&](const Move<Cost>& move) {
            core_.share(core_.bundles[move.bundle], move.quantity, changes);
        };
        halves[0].front.trace(match.left, apply);
        halves[1].front.trace(match.right, apply);
        core_.curve.move(menu_.direction * curve, relaxation_, changes);
        const size_t work = 4 * changes.size();
        record_.offer(std::move(changes));
        best_ = match.cost;
        menu_.allow(record_.allowance());
        budget_.spend(work);
    }

    const Core& core_;
    const Relaxation& relaxation_;
    Record& record_;
    Budget& budget_;
    Menu<Cost> menu_;
    Workspace<Cost> space_;
    Buffer<size_t> queue_;
    std::vector<uint8_t> owner_;  // the front that has decided each bundle
    Cost best_ = std::numeric_limits<Cost>::max();
    size_t looked_at_work_ = budget_.work(), looked_at_size_ = 0;
};

}  // namespace

bool search(const Core& core, const Relaxation& relaxation, bool whole_money, size_t most_pivots,
            Record& record, Budget& budget) {
    const double magnitude = magnitude_of(core, relaxation.price);
    const double margin = (core.bundles.size() + core.curve.size() + 8) * epsilon * magnitude;
    // Doubles add whole money exactly below 2^53, and other money well enough unless the total cancels out.
    if (magnitude < (whole_money ? 0x1p53 : 1e4 * std::abs(relaxation.bound)))
        return Search<double>(core, relaxation, margin, most_pivots, record, budget).run();
    if (whole_money) return Search<Int128>(core, relaxation, margin, most_pivots, record, budget).run();
    return Search<long double>(core, relaxation, margin, most_pivots, record, budget).run();
}

}  // namespace coverpack::single
