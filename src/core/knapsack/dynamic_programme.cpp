#include "knapsack/dynamic_programme.hpp"

#include "base/statistics.hpp"
#include "knapsack/join.hpp"

namespace coverpack::knapsack {
namespace {

// At least the size of every sum of money that a search of the core forms.
double magnitude_of(const KnapsackCore& core, double price) {
    double fixed = 0, unit = std::abs(price);
    for (const Batch& batch : core.batches) {
        fixed += std::abs(batch.item.fixed) * batch.copies;
        unit = std::max(unit, std::abs(batch.item.unit));
    }
    for (const Slope* slope : {&core.curve.up, &core.curve.down}) {
        for (const Stretch& stretch : slope->stretches) unit = std::max(unit, std::abs(stretch.unit));
    }
    return fixed + 16 * unit * core.curve.span;
}

template <class Cost>
class DynamicProgramme {
  public:
    DynamicProgramme(const KnapsackCore& core, const GreedyRelaxation& relaxation, double margin, double tick,
                     const SearchOptions& options, DeltaIncumbent& incumbent, Pause& pause,
                     WorkCounter& effort)
        : core_(core),
          relaxation_(relaxation),
          incumbent_(incumbent),
          pause_(pause),
          effort_(effort),
          grain_(options.grain),
          table_(core, relaxation, incumbent.allowance(), margin, tick, options, effort),
          space_(effort),
          queue_(space_.bytes_left),
          owner_(core.batches.size(), nobody) {}

    DynamicProgramme(const DynamicProgramme&) = delete;
    ~DynamicProgramme() { effort_.monitor().statistics().nodes += states_; }

    SearchEnd run() {
        Halves halves{Half{ParetoStates<Cost>(space_)}, Half{ParetoStates<Cost>(space_)}};
        if (decide(halves, table_.plain, End::usual)) try_pivots(halves, 0, table_.pivots.size());
        return too_coarse_ ? SearchEnd::too_coarse : table_.exact ? SearchEnd::complete : SearchEnd::partial;
    }

  private:
    static constexpr uint8_t nobody = 2;

    struct Half {
        ParetoStates<Cost> front;
        double owed = 0;  // the least reduced cost that its states can have
        size_t pruned_size = 0, work_since = 0;
    };
    using Halves = std::array<Half, 2>;

    // Adds batches to whichever front is smaller. False if nothing is left to find.
    bool decide(Halves& halves, const std::vector<size_t>& batches, End end) {
        for (auto first = batches.begin(), last = batches.end(); first != last;) {
            const uint8_t side = halves[1].front.size() < halves[0].front.size();
            const size_t batch = side == 0 ? *first++ : *--last;
            owner_[batch] = side;
            StateFilter filter = table_.filter;
            filter.allowance -= halves[1 - side].owed;
            const Move<Cost>&off = table_.off(batch), &on = table_.on(batch, end);
            halves[side].owed += owed(batch, end);
            if (halves[0].owed + halves[1].owed > table_.filter.allowance) return false;
            halves[side].front.extend(table_.reduced(off) > filter.allowance ? on : off,
                                      table_.reduced(on) > filter.allowance ? off : on, filter);
            states_ += halves[side].front.size();
            if (grain_ > 0) halves[side].front.coarsen(grain_);
            prune_if_due(halves[side], side);
            if (halves[side].front.size() == 0) return false;
            if (first != last && look_is_due(halves)) complete_by_curve(halves);
            if (effort_.spent() >= pause_.due) pause_.action(), table_.allow(incumbent_.allowance());
            if (incumbent_.closed() || too_coarse_) return false;
        }
        return true;
    }

    double owed(size_t batch, End end) const {
        return std::min(table_.reduced(table_.off(batch)), table_.reduced(table_.on(batch, end)));
    }

    // Pruning costs about a step and a walk over the bound, so it waits until the steps have cost more.
    void prune_if_due(Half& half, uint8_t side) {
        const size_t size = half.front.size();
        half.work_since += size;
        const bool grown = 4 * size > 5 * half.pruned_size;
        const bool due = half.work_since >= table_.completion.size() + 64 + (grown ? 0 : 4 * size);
        if (!starts(Method::completion_bound, effort_.monitor(), due)) return;
        const auto decided = [&](size_t batch) { return owner_[batch] == side; };
        table_.completion.prune(half.front, table_.aim, table_.filter, decided, effort_);
        half.pruned_size = half.front.size();
        half.work_since = 0;
    }

    // A better solution on the way narrows the rest of the search, or ends it.
    bool look_is_due(const Halves& halves) {
        const size_t size = halves[0].front.size() + halves[1].front.size();
        if (effort_.spent() - looked_at_work_ < 1000 + (size > 2 * looked_at_size_ ? 2 : 32) * size)
            return false;
        looked_at_size_ = size;
        return true;
    }

    // Decides the pivots from `first` up to `last`, all for the same end.
    bool decide_pivots(Halves& halves, size_t first, size_t last, End end) {
        std::vector<size_t> batches(table_.pivots.begin() + first, table_.pivots.begin() + last);
        std::sort(batches.begin(), batches.end(), effort_.metered(std::less<>()));
        return decide(halves, batches, end);
    }

    // Searches the solutions whose marginal price is among these pivots' unit costs or just above them.
    // That settles the ends of all other pivots, so halving the range shares the work between its members.
    // The fronts have decided everything else, and are used up.
    void try_pivots(Halves& halves, size_t first, size_t last) {
        if (first == last) return complete_by_curve(halves);
        if (last - first == 1) {
            complete_by_pivot(halves, table_.pivots[first]);
            if (first == 0)
                aside(halves, first, last, [&](Halves& copy) {
                    if (decide_pivots(copy, first, last, End::lower)) complete_by_curve(copy);
                });
            if (decide_pivots(halves, first, last, End::upper)) complete_by_curve(halves);
            return;
        }
        const size_t middle = (first + last) / 2;
        const auto try_half = [&](Halves& fronts, bool dearer) {
            if (dearer && decide_pivots(fronts, first, middle, End::upper)) try_pivots(fronts, middle, last);
            if (!dearer && decide_pivots(fronts, middle, last, End::lower)) try_pivots(fronts, first, middle);
        };
        const bool dearer_first = core_.batches[table_.pivots[middle]].item.unit <= relaxation_.price;
        aside(halves, first, last, [&](Halves& copy) { try_half(copy, dearer_first); });
        try_half(halves, !dearer_first);
    }

    // Runs a step on a copy of the fronts, and then forgets what it decided about these pivots.
    template <class Step>
    void aside(const Halves& halves, size_t first, size_t last, Step step) {
        const size_t pages = space_.pages.size();
        Halves copy = halves;
        step(copy);
        space_.pages.erase(space_.pages.begin() + pages, space_.pages.end());
        for (size_t k = first; k < last; ++k) owner_[table_.pivots[k]] = nobody;
    }

    void complete_by_curve(const Halves& halves) {
        complete_by_legs(halves, 0, table_.legs.size());
        looked_at_work_ = effort_.spent();
    }

    // The curve is convex, so one leg drawn out over a range of legs bounds them all in one join.
    void complete_by_legs(const Halves& halves, size_t first, size_t last) {
        const size_t middle = (first + last) / 2;
        const Leg<Cost>& leg = table_.legs[middle];
        const auto match =
            improve(halves, {table_.legs[first].from, table_.legs[last - 1].to, leg.offset, leg.slope});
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

    void complete_by_pivot(const Halves& halves, size_t batch) {
        const auto [leg, curve, quantity] = table_.pivot_leg(batch);
        const auto match = improve(halves, leg);
        if (!match) return;
        std::vector<Change> changes;
        core_.share(core_.batches[batch], quantity + table_.direction * (match->added - leg.from), changes);
        offer(halves, *match, curve, std::move(changes));
    }

    // The best match with a leg, if it still matters.
    std::optional<Match<Cost>> improve(const Halves& halves, const Leg<Cost>& leg) {
        const auto match = join(halves[0].front, halves[1].front, leg, table_.aim, queue_, effort_);
        const bool matters = match && match->cost < best_ &&
                             table_.filter.reduced(table_.aim, match->cost) <= table_.filter.allowance;
        return matters ? match : std::nullopt;
    }

    void offer(const Halves& halves, const Match<Cost>& match, int64_t curve, std::vector<Change> changes) {
        changes.reserve(32);
        int64_t weight = 0;
        const auto apply = [&](const Move<Cost>& move) {
            core_.share(core_.batches[move.batch], move.quantity, changes);
            weight += move.weight;
        };
        halves[0].front.trace(match.left, apply);
        halves[1].front.trace(match.right, apply);
        if (grain_ > 0) {
            // The moves may weigh more than their states do, which is harmless only where the curve is flat.
            const int64_t needed = table_.aim - weight;
            too_coarse_ |= !table_.may_replace(std::exchange(curve, needed), needed);
            if (too_coarse_) return;
        }
        core_.curve.move(table_.direction * curve, relaxation_, changes);
        const size_t work = 4 * changes.size();
        if (incumbent_.offer(std::move(changes)))
            effort_.monitor().statistics().found_by = Method::dynamic_programming;
        best_ = match.cost;
        table_.allow(incumbent_.allowance());
        effort_.spend(work);
    }

    const KnapsackCore& core_;
    const GreedyRelaxation& relaxation_;
    DeltaIncumbent& incumbent_;
    Pause& pause_;
    WorkCounter& effort_;
    int64_t grain_;
    MoveTable<Cost> table_;
    Workspace<Cost> space_;
    Buffer<Partner<Cost>> queue_;
    std::vector<uint8_t> owner_;  // the front that has decided each batch
    Cost best_ = prohibitive<Cost>;
    size_t looked_at_work_ = effort_.spent(), looked_at_size_ = 0, states_ = 0;
    bool too_coarse_ = false;
};

}  // namespace

SearchEnd search(const KnapsackCore& core, const GreedyRelaxation& relaxation, const SearchOptions& options,
                 DeltaIncumbent& incumbent, Pause& pause, WorkCounter& effort) {
    const bool whole_money = options.whole_money;
    const double magnitude = magnitude_of(core, relaxation.price);
    const double margin = safe::error(magnitude, core.batches.size() + core.curve.size() + 8);
    // Money that is not whole is rounded, which matters if the sums on the way dwarf the optimum.
    if (whole_money ? safe::is_exact(magnitude)
                    : magnitude <= 1e4 * std::max({0.0, relaxation.bound, -incumbent.cutoff()}))
        return DynamicProgramme<double>(core, relaxation, margin, 1, options, incumbent, pause, effort).run();

    // Sums of ticks are exact. Cutting prices to ticks costs a solution less than one for each switch and two
    // for each unit that it moves, in the core or along the curve.
    const double tick = whole_money ? 1 : std::ldexp(1.0, std::max(-1000, std::ilogb(magnitude) - 122));
    const double cut = whole_money ? 0 : safe::upper(tick * (core.items.size() + 4.0 * core.curve.span), 4);
    const SearchEnd ending =
        DynamicProgramme<Int128>(core, relaxation, margin + cut, tick, options, incumbent, pause, effort)
            .run();
    return ending == SearchEnd::complete && 2 * cut > 1e-10 * std::abs(incumbent.cutoff())
               ? SearchEnd::partial
               : ending;
}

}  // namespace coverpack::knapsack
