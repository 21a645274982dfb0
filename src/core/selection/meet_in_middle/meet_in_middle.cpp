#include "selection/meet_in_middle/meet_in_middle.hpp"

#include "base/statistics.hpp"
#include "selection/meet_in_middle/subset_counts.hpp"
#include "selection/tree/evaluation.hpp"

namespace coverpack::selection {
namespace {

// Effort is counted in probes of the table.
constexpr size_t probes_a_node = 24;
constexpr size_t probes_a_match = 6;
constexpr double most_effort_a_subset = 30;
constexpr double effort_of_a_hunt = 4;

constexpr size_t most_rows = 16;
constexpr size_t fewest_listed = 4;
constexpr size_t diameters_a_round = 8;

}  // namespace

// Some items of the branch, ready to meet in the middle.
struct MeetInMiddle::Attempt {
    double reach, subsets;
    std::vector<double> costs, chance;
    std::shared_ptr<const Core> core;
    std::optional<BoundFilter> filter;  // none if the method cannot run, or need not
    double bound = infinity;            // without the core's settled cost

    double cutoff(const Context& context) const { return core->inner(context.cutoff()); }
    HashGrid grid(double cutoff) const { return choose_grid(*filter, chance, subsets, cutoff); }
    size_t diameters() const { return (costs.size() + 1) / 2; }
};

bool MeetInMiddle::is_worth(bool by_effort) const {
    return context_.monitor.settings().wants(Method::meet_in_middle, by_effort);
}

// With room for the rounding of the join's running sums.
double MeetInMiddle::reach() const {
    return safe::upper(branch_->reach(context_.cutoff()), Join::most_items);
}

double MeetInMiddle::most_stored() const {
    return std::min(0x1p23,
                    static_cast<double>(context_.monitor.memory_limit() / (2 * Join::bytes_a_subset)));
}

MeetInMiddle::Attempt MeetInMiddle::prepare(std::vector<uint32_t> items) {
    Attempt attempt;
    attempt.reach = reach();
    attempt.costs = costs_of(items, *branch_);
    attempt.chance = flip_chances(attempt.costs, attempt.reach);
    attempt.subsets = subsets_of_half(attempt.costs, attempt.reach);
    attempt.core = make_core(*context_.table, branch_, std::move(items), attempt.reach, context_.monitor);
    if (attempt.core->impossible) return attempt;
    CoreLp lp(*attempt.core, context_.monitor);
    const bool is_open = lp.solve(attempt.cutoff(context_)) != CoreLp::Outcome::cut_off;
    attempt.bound = lp.bound();
    if (is_open && lp.has_exact_sums()) attempt.filter.emplace(*attempt.core, lp);
    return attempt;
}

// Runs some diameters side by side. True if each was searched in full.
bool MeetInMiddle::meet(const Attempt& attempt, const HashGrid& grid, const std::vector<size_t>& diameters) {
    if (!is_worth(grid.effort <= most_effort_a_subset)) return false;
    struct Outcome {
        std::optional<Candidate> best;
        size_t effort;
        bool complete;
    };
    std::vector<Outcome> outcomes(diameters.size());
    // The estimates can be far out, so a diameter that takes many times as much is given up.
    const auto most_stored = static_cast<size_t>(2 * attempt.subsets) + 4096;
    const auto most_effort = static_cast<size_t>(8 * attempt.subsets * (1 + grid.effort)) + 100000;
    const auto search = [&](size_t index, size_t) {
        Join join(*attempt.filter, grid, attempt.costs, attempt.reach, context_.monitor);
        Evaluation evaluation(*attempt.core, context_);
        const auto match = [&](const auto& flipped) {
            const size_t before = evaluation.work().spent();
            evaluation.consider(*attempt.filter, flipped);
            return probes_a_match + probes_a_node * (evaluation.work().spent() - before);
        };
        const bool complete = join.meet(diameters[index], match, most_stored, most_effort);
        outcomes[index] = {evaluation.take_best(), join.effort(), complete};
    };
    context_.monitor.statistics().ran(Method::meet_in_middle);
    for_each_task(diameters.size(), context_.monitor, search,
                  context_.monitor.memory_limit() / (most_stored * Join::bytes_a_subset));
    bool complete = !context_.monitor.stopped();
    for (Outcome& outcome : outcomes) {
        context_.offer(std::move(outcome.best), Method::meet_in_middle);
        work_ += outcome.effort / probes_a_node;
        complete &= outcome.complete;
    }
    return complete;
}

// True if no selection that matters is left.
bool MeetInMiddle::prove(const std::vector<uint32_t>& items, double allowance) {
    if (items.size() > Join::most_items) return false;
    const double subsets = subsets_of_half(costs_of(items, *branch_), reach());
    if (subsets > most_stored() || !is_worth(subsets * static_cast<double>(items.size()) <= allowance))
        return false;
    const Attempt attempt = prepare(items);
    for (size_t next = 0; next < attempt.diameters() && attempt.bound <= attempt.cutoff(context_);) {
        if (!attempt.filter) return false;
        const HashGrid grid = attempt.grid(attempt.cutoff(context_));
        const double effort = subsets * (1 + grid.effort) * static_cast<double>(attempt.diameters());
        if (next == 0 && !is_worth(effort <= allowance)) return false;
        std::vector<size_t> round;
        while (round.size() < diameters_a_round && next < attempt.diameters()) round.push_back(next++);
        if (!meet(attempt, grid, round)) return false;
    }
    return !context_.monitor.stopped();
}

void MeetInMiddle::hunt(const std::vector<uint32_t>& items, double allowance) {
    const double subsets = std::min(most_stored(), allowance / 6);
    std::vector<uint32_t> picked = thinned(items, *branch_, reach(), subsets, ++hunts_);
    if (picked.size() < fewest_listed) return;
    const Attempt attempt = prepare(std::move(picked));
    if (!attempt.filter) return;
    // It is enough to look for solutions that are much better, which makes the box small.
    double cutoff = attempt.cutoff(context_);
    HashGrid grid = attempt.grid(cutoff);
    for (int halvings = 0; halvings < 12 && grid.effort > effort_of_a_hunt; ++halvings) {
        cutoff = (cutoff + attempt.bound) / 2;
        grid = attempt.grid(cutoff);
    }
    meet(attempt, grid, {0, attempt.diameters() / 2});
}

void MeetInMiddle::advance() {
    const size_t before = work_, set_up = 500 + context_.table->n * context_.table->m / 8,
                 budget = before / 2 + 1500 + set_up;
    const auto allowance = static_cast<double>(probes_a_node * budget);
    if (context_.incumbent.found() && context_.table->m < most_rows && reach() > 0) {
        const std::vector<uint32_t> items = nearest_items(*branch_, context_.table->n, reach());
        finished_ = is_worth(items.size() >= fewest_listed) && !items.empty() && prove(items, 8 * allowance);
        if (work_ == before && !finished_ && !context_.monitor.stopped()) hunt(items, allowance);
    }
    work_ = work_ > before ? std::max(work_, before + set_up) : before + budget;
}

}  // namespace coverpack::selection
