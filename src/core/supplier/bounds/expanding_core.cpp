#include "supplier/bounds/expanding_core.hpp"

#include <tuple>

#include "base/settings.hpp"

namespace coverpack::supplier {

ExpandingCore::ExpandingCore(Knapsack& knapsack, WorkCounter& counter)
    : runs_(knapsack.runs),
      groups_(knapsack.groups),
      knapsack_(knapsack),
      counter_(counter),
      most_states_(counter.monitor().settings().supplier_states) {}

double ExpandingCore::improve(double multiplier, double limit, double enough, double tolerance) {
    const double relaxed = knapsack_.bound_at(multiplier, limit);
    best_ = {knapsack_.picked_load() - limit, knapsack_.picked_cost(), none};
    if (relaxed >= enough || best_.cost - relaxed <= tolerance) return relaxed;
    // What rounding may have left of negative reduced costs.
    const double drift = std::max(0.0, best_.cost + multiplier * best_.excess - relaxed);
    target_ = std::min(best_.cost, enough);
    list_candidates(multiplier, target_ - relaxed);
    states_.assign(1, best_);
    changes_.clear();
    dropped_ = infinity;
    double bound = target_;
    for (size_t k = 0; k < candidates_.size(); ++k) {
        const double next_rate = k + 1 < candidates_.size() ? candidates_[k + 1].rate : infinity;
        to_fill_ = std::max(0.0, multiplier - next_rate), to_shed_ = multiplier + next_rate;
        add_group(candidates_[k].group);
        bound = prune();
        if (target_ - bound <= tolerance || states_.empty()) break;
    }
    apply(best_.change);
    return std::max(relaxed, std::min(bound, dropped_) - drift);
}

// The groups with another option whose reduced cost is below the gap.
void ExpandingCore::list_candidates(double multiplier, double gap) {
    candidates_.clear();
    counter_.spend(3 * runs_.size());
    for (uint32_t g = 0; g < groups_.size(); ++g) {
        const Group& group = groups_[g];
        const Run& picked = runs_[group.picked];
        const double load = picked.load.at(group.steps), cost = picked.cost.at(group.steps);
        double least = infinity, rate = infinity;
        if (picked.from < picked.to) least = std::abs(picked.cost.slope + multiplier * picked.load.slope);
        for (const uint32_t r : group.runs) {
            for (const double steps : {runs_[r].from, runs_[r].to}) {
                const double change = runs_[r].load.at(steps) - load;
                const double reduced = runs_[r].cost.at(steps) - cost + multiplier * change;
                if (r != group.picked) least = std::min(least, reduced);
                if (change != 0) rate = std::min(rate, reduced / std::abs(change));
            }
        }
        if (least < gap && rate < infinity) candidates_.push_back({std::max(rate, 0.0), g});
    }
    std::sort(candidates_.begin(), candidates_.end(), [](const Candidate& a, const Candidate& b) {
        return std::pair(a.rate, a.group) < std::pair(b.rate, b.group);
    });
}

uint32_t ExpandingCore::record(uint32_t before, uint32_t group, double steps) {
    if (steps == 0) return before;
    changes_.push_back({before, group, steps});
    return static_cast<uint32_t>(changes_.size() - 1);
}

// Combines the states with a group's options.
void ExpandingCore::add_group(uint32_t index) {
    const Group& group = groups_[index];
    const double load = knapsack_.load_of(group), cost = knapsack_.cost_of(group);
    grown_.clear();
    for (const uint32_t r : group.runs) {
        const Run& run = runs_[r];
        if (run.to - run.from > 2) {
            add_long_run(index, run);
            continue;
        }
        for (double steps = run.from; steps <= run.to; ++steps)
            merge(states_, {run.load.at(steps) - load, run.cost.at(steps) - cost, none}, index,
                  steps - group.steps);
    }
    states_.swap(grown_);
}

void ExpandingCore::add_long_run(uint32_t index, const Run& run) {
    const Group& group = groups_[index];
    const double load = knapsack_.load_of(group), cost = knapsack_.cost_of(group);
    part_.clear();
    for (const State& source : states_) {
        const Affine costs{source.cost - cost + run.cost.base, run.cost.slope};
        const Affine excesses{source.excess - load + run.load.base, run.load.slope};
        const auto [low, high] = useful_steps(costs, excesses, {run.from, run.to});
        for (double steps = low; steps <= high; ++steps) {
            State state{excesses.at(steps), costs.at(steps), source.change};
            if (bound_of(state) >= target_) continue;
            state.change = record(source.change, index, steps - group.steps);
            part_.push_back(state);
            if (state.excess <= 0 && state.cost < best_.cost)
                best_ = state, target_ = std::min(target_, state.cost);
        }
    }
    counter_.spend(8 * states_.size() + 10 * part_.size());
    std::sort(part_.begin(), part_.end(), [](const State& a, const State& b) {
        return std::tuple(a.excess, a.cost, a.change) < std::tuple(b.excess, b.cost, b.change);
    });
    merge(part_, {0, 0, none}, index, 0);
}

// The bound is convex in the steps. These are the ones around its minimum that are below the target, as far
// as there is room for them.
Interval ExpandingCore::useful_steps(const Affine& cost, const Affine& excess, Interval steps) {
    const auto bound = [&](double at) { return bound_of({excess.at(at), cost.at(at), none}); };
    const double balance =
        excess.slope == 0 ? steps.low : std::clamp(-excess.base / excess.slope, steps.low, steps.high);
    double best = std::floor(balance), least = bound(best);
    for (const double at : {std::ceil(balance), steps.low, steps.high}) {
        if (const double value = bound(at); value < least) best = at, least = value;
    }
    if (least >= target_) return Interval::empty();
    const double reach = std::max(1.0, static_cast<double>(most_states_ / 8 / states_.size()));
    Interval kept{best, best};
    while (kept.low > std::max(steps.low, best - reach) && bound(kept.low - 1) < target_) --kept.low;
    while (kept.high < std::min(steps.high, best + reach) && bound(kept.high + 1) < target_) ++kept.high;
    if (kept.low > steps.low) dropped_ = std::min(dropped_, bound(kept.low - 1));
    if (kept.high < steps.high) dropped_ = std::min(dropped_, bound(kept.high + 1));
    return kept;
}

// Adds shifted states to those grown so far. Both lists rise in excess; the result also falls in cost.
void ExpandingCore::merge(const std::vector<State>& from, State shift, uint32_t group, double steps) {
    counter_.spend(2 * (grown_.size() + from.size()));
    merged_.clear();
    double least = infinity;
    auto old = grown_.begin();
    const auto keep_old = [&] {
        if (old->cost < least) least = old->cost, merged_.push_back(*old);
    };
    for (const State& source : from) {
        State state{source.excess + shift.excess, source.cost + shift.cost, source.change};
        if (bound_of(state) >= target_) continue;
        for (;
             old != grown_.end() && std::pair(old->excess, old->cost) <= std::pair(state.excess, state.cost);
             ++old)
            keep_old();
        if (state.cost >= least) continue;
        state.change = record(source.change, group, steps);
        least = state.cost, merged_.push_back(state);
    }
    for (; old != grown_.end(); ++old) keep_old();
    grown_.swap(merged_);
}

// Notes the best state that fits, and drops those that cannot beat it, or the worst if they are too many.
// Returns the least bound.
double ExpandingCore::prune() {
    for (const State& state : states_) {
        if (state.excess <= 0 && state.cost < best_.cost) best_ = state;
    }
    double least = target_ = std::min(target_, best_.cost), limit = target_;
    if (states_.size() > most_states_) {
        bounds_.clear();
        for (const State& state : states_) bounds_.push_back(bound_of(state));
        std::nth_element(bounds_.begin(), bounds_.begin() + most_states_, bounds_.end());
        limit = std::min(limit, bounds_[most_states_]);
        dropped_ = std::min(dropped_, limit);
    }
    size_t kept = 0;
    for (const State& state : states_) {
        const double bound = bound_of(state);
        least = std::min(least, bound);
        states_[kept] = state;
        kept += bound < limit;
    }
    states_.resize(kept);
    return least;
}

void ExpandingCore::apply(uint32_t last) {
    for (uint32_t k = last; k != none; k = changes_[k].before)
        groups_[changes_[k].group].steps += changes_[k].steps;
    for (uint32_t k = last; k != none; k = changes_[k].before) {
        Group& group = groups_[changes_[k].group];
        for (group.picked = group.runs.first; runs_[group.picked].to < group.steps;) ++group.picked;
    }
}

}  // namespace coverpack::supplier
