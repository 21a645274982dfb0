#include "supplier/bounds/reduction.hpp"

#include "base/safe.hpp"

namespace coverpack::supplier {
namespace {

bool is_long(const Range& range) { return range.is_linear() && range.high - range.low > long_range; }

void narrow_rows(Domain& domain, const std::vector<double>& prices, double gap) {
    for (size_t row = 0; row < prices.size(); ++row) {
        const double room =
            prices[row] == 0 ? infinity : std::floor(safe::upper(gap / std::abs(prices[row]), 2));
        const auto [least, most] = domain.rows()[row];
        if (room <= largest_sum)
            domain.narrow_row(row, prices[row] > 0 ? Limits{least, least + room} : Limits{most - room, most});
    }
}

}  // namespace

void Reduction::run(Domain& domain, Bundle& bundle, double cutoff, double tolerance, bool finely) {
    const Dual& dual = bundle.centre;
    const double gap = safe::upper_sum(cutoff, -dual.bound);
    tolerance_ = tolerance;
    for (const uint32_t i : domain.suppliers()) {
        const Menu& menu = domain.menu(i);
        subproblem_.start(domain, i, dual.prices, bundle.multipliers);
        kept_.assign(finely || !std::all_of(menu.begin(), menu.end(), is_long) ? menu.size() : 0,
                     Interval::empty());
        domain.keep_deals(
            i, keep_deals(i, domain.deals(i), safe::upper_sum(dual.shares[i], gap), bundle.multipliers));
        regrets_[i] -= dual.shares[i];
        if (domain.deals(i) <= closed || kept_.empty()) continue;
        domain.narrow(i, [&](const Range& range) {
            const Interval kept = kept_[&range - menu.data()];
            return finely || !is_long(range) || kept.low == kept.high ? kept : Interval{0, infinity};
        });
    }
    narrow_rows(domain, dual.prices, gap);
}

// Those whose net cost may be within the allowance.
Deals Reduction::keep_deals(uint32_t supplier, Deals deals, double allowance,
                            const std::vector<double>& multipliers) {
    Deals kept = allowance < 0 ? 0 : deals & closed;
    double best = kept ? 0 : infinity, second = infinity;
    for_each_deal(deals, [&](uint32_t index) {
        const Deal& deal = model_.suppliers[supplier].deals[index];
        const double bound = subproblem_.solve(deal, allowance + 1e-9 * model_.ceiling, tolerance_);
        if (bound > allowance || (!kept_.empty() && !widen_kept(deal, allowance, multipliers))) return;
        kept |= Deals{1} << index;
        second = std::min(second, std::max(best, bound)), best = std::min(best, bound);
    });
    regrets_[supplier] = second;
    return kept;
}

// Adds the steps at which a deal's linear relaxation stays within the allowance. False if there are none.
bool Reduction::widen_kept(const Deal& deal, double allowance, const std::vector<double>& multipliers) {
    const double room = safe::upper_sum(allowance, -subproblem_.price_all_rules(deal));
    if (room < 0) return false;
    keep_cheap_steps(room);
    for (size_t k = 0; k < deal.rules.size(); ++k) {
        const double multiplier = multipliers[deal.first_multiplier + k];
        if (multiplier > 0 &&
            !follow_rule(model_.rules[deal.rules[k]], std::floor(safe::upper(room / multiplier, 2))))
            return false;
    }
    for (size_t g = 0; g < kept_.size(); ++g) kept_[g].widen(steps_[g]);
    return true;
}

// Cuts each run to the steps that cost at most `room` more than its group's pick.
void Reduction::keep_cheap_steps(double room) {
    Knapsack& knapsack = subproblem_.knapsack();
    steps_.assign(kept_.size(), Interval::empty());
    for (size_t g = 0; g < steps_.size(); ++g) {
        const double cheapest = knapsack.cost_of(knapsack.groups[g]);
        for (const uint32_t r : knapsack.groups[g].runs) {
            Knapsack::Run& run = knapsack.runs[r];
            const double slope = run.cost.slope,
                         left = room - (run.cost.at(slope < 0 ? run.to : run.from) - cheapest);
            const double reach = left < 0     ? -1
                                 : slope == 0 ? infinity
                                              : std::floor(safe::upper(left / std::abs(slope), 4));
            if (slope < 0) run.from = std::max(run.from, run.to - reach);
            if (slope >= 0) run.to = std::min(run.to, run.from + reach);
            if (run.from <= run.to) steps_[g].widen({run.from, run.to});
        }
    }
}

// Slack in a priced rule costs its multiplier, so the total load lies in a narrow band. That pins down the
// offers at the margin, which reduced costs leave free.
bool Reduction::follow_rule(const Rule& rule, double most_slack) {
    subproblem_.weigh(rule);
    const Knapsack& knapsack = subproblem_.knapsack();
    loads_.assign(kept_.size(), Interval::empty());
    Interval total{0, 0};
    for (size_t g = 0; g < loads_.size(); ++g) {
        for (const uint32_t r : knapsack.groups[g].runs) {
            const Knapsack::Run& run = knapsack.runs[r];
            if (run.from <= run.to)
                loads_[g].widen(Interval::between(run.load.at(run.from), run.load.at(run.to)));
        }
        total.low += loads_[g].low, total.high += loads_[g].high;
    }
    const double may_rise = rule.limit - total.low,
                 may_fall = total.high - rule.limit + std::min(most_slack, 2 * rule.size);
    if (may_rise < 0 || may_fall < 0) return false;
    for (size_t g = 0; g < loads_.size(); ++g) {
        const auto [least, most] = loads_[g];
        if (most - least <= std::min(may_rise, may_fall)) continue;
        const Interval band{std::max(least, most - may_fall), std::min(most, least + may_rise)};
        steps_[g] = steps_[g].cut_to(steps_within(knapsack.groups[g], band));
        if (steps_[g].is_empty()) return false;
    }
    return true;
}

Interval Reduction::steps_within(const Knapsack::Group& group, Interval loads) {
    Interval kept = Interval::empty();
    for (const uint32_t r : group.runs) {
        const auto& [from, to, cost, load, piece] = subproblem_.knapsack().runs[r];
        Interval steps{from, to};
        if (load.slope != 0) {
            const auto [low, high] = Interval::between((loads.low - load.base) / load.slope,
                                                       (loads.high - load.base) / load.slope);
            steps = steps.cut_to({std::ceil(low), std::floor(high)});
        }
        if (!steps.is_empty()) kept.widen(steps);
    }
    return kept;
}

}  // namespace coverpack::supplier
