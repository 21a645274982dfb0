#include "selection/meet_in_middle/meet_in_middle.hpp"

#include "base/statistics.hpp"
#include "selection/meet_in_middle/join.hpp"
#include "selection/tree/evaluation.hpp"

namespace coverpack::selection {
namespace {

constexpr size_t probes_a_node = 24;
constexpr double effort_of_a_hunt = 6;  // for each set that it scans
constexpr double hunts_a_proof = 16;    // it ends the search, and so may take this much longer

constexpr size_t most_rows = 16;
constexpr size_t fewest_listed = 4;

std::vector<double> costs_of(const std::vector<uint32_t>& items, const Branch& branch) {
    std::vector<double> costs;
    for (const uint32_t item : items) costs.push_back(std::abs(branch.reduced[item]));
    return costs;
}

double effort_of(const Split& split, double effort_a_scanned) {
    return probes_a_stored_set * split.stored() + effort_a_scanned * split.scanned();
}

// An even pick of the items. `seed` varies it.
std::vector<uint32_t> thinned(const std::vector<uint32_t>& items, size_t size, size_t seed) {
    std::vector<uint32_t> picked;
    for (size_t k = 0; k < size; ++k) {
        const size_t first = k * items.size() / size, end = (k + 1) * items.size() / size;
        picked.push_back(
            items[first + ((k + 977 * seed) * uint64_t{0x9E3779B97F4A7C15} >> 40) % (end - first)]);
    }
    return picked;
}

}  // namespace

// Some items of the branch, ready to meet in the middle.
struct MeetInMiddle::Attempt {
    Split split;
    std::vector<double> costs, chance;
    std::shared_ptr<const Core> core;
    std::optional<BoundFilter> filter;  // none if the method cannot run, or need not
    double bound = infinity;            // without the core's settled cost

    double cutoff(const Context& context) const { return core->inner(context.cutoff()); }
    HashGrid grid(double cutoff) const { return choose_grid(*filter, chance, split, cutoff); }
};

bool MeetInMiddle::is_worth(bool by_effort) const {
    return context_.monitor.settings().wants(Method::meet_in_middle, by_effort);
}

// With room for the rounding of the join's running sums.
double MeetInMiddle::reach() const {
    return safe::upper(branch_->reach(context_.cutoff()), Join::most_items);
}

// Half of what fits, as the number is only estimated.
double MeetInMiddle::most_stored() const {
    return std::min(0x1p23, static_cast<double>(context_.monitor.memory_limit() / (2 * Join::bytes_a_set)));
}

Split MeetInMiddle::split_of(const std::vector<uint32_t>& items, double reach) const {
    return Split(costs_of(items, *branch_), reach, most_stored());
}

MeetInMiddle::Attempt MeetInMiddle::prepare(std::vector<uint32_t> items, const Split& split) {
    Attempt attempt{split, costs_of(items, *branch_), {}, {}, {}};
    attempt.chance = flip_chances(attempt.costs, split.reach());
    attempt.core = make_core(*context_.table, branch_, std::move(items), reach(), context_.monitor);
    if (attempt.core->impossible) return attempt;
    CoreLp lp(*attempt.core, context_.monitor);
    const bool is_open = lp.solve(attempt.cutoff(context_)) != CoreLp::Outcome::cut_off;
    attempt.bound = lp.bound();
    if (is_open && lp.has_exact_sums()) attempt.filter.emplace(*attempt.core, lp);
    return attempt;
}

// True if it has seen all the attempt's selections that cost at most the cutoff. The estimates can be far
// out, so it gives up at many times the expected effort.
bool MeetInMiddle::meet(const Attempt& attempt, const HashGrid& grid, double cutoff) {
    Monitor& monitor = context_.monitor;
    monitor.statistics().ran(Method::meet_in_middle);
    Join join(*attempt.filter, grid, attempt.costs, attempt.split, cutoff);
    WorkCounter storing(monitor, 1, 4096);
    const double room = std::min(2 * most_stored(), 4 * attempt.split.stored() + 4096);
    bool complete = join.store(static_cast<size_t>(room), storing);
    work_ += storing.spent() / probes_a_node;
    if (!complete) return false;

    struct Outcome {
        std::optional<Candidate> best;
        size_t effort;
        bool complete;
    };
    std::array<Outcome, Join::shares> outcomes{};
    const double expected = effort_of(attempt.split, grid.effort);
    const auto most_effort = static_cast<size_t>(std::min(8 * expected / Join::shares + 20000, 0x1p60));
    const auto scan = [&](size_t share, size_t) {
        Evaluation evaluation(*attempt.core, context_);
        WorkCounter work(monitor, 1, 4096);
        const auto match = [&](const auto& flipped) {
            const size_t before = evaluation.work().spent();
            evaluation.consider(*attempt.filter, flipped);
            return probes_a_match + probes_a_node * (evaluation.work().spent() - before);
        };
        const bool is_whole = join.scan(share, match, most_effort, work);
        outcomes[share] = {evaluation.take_best(), work.spent(), is_whole};
    };
    for_each_task(outcomes.size(), monitor, scan,
                  work_ > monitor.settings().work_worth_threads ? SIZE_MAX : 1);
    for (Outcome& outcome : outcomes) {
        context_.offer(std::move(outcome.best), Method::meet_in_middle);
        work_ += outcome.effort / probes_a_node;
        complete &= outcome.complete;
    }
    return complete && !monitor.stopped();
}

// True if no selection that matters is left.
bool MeetInMiddle::prove(const std::vector<uint32_t>& items, double allowance) {
    if (items.size() > Join::most_items) return false;
    const Split split = split_of(items, reach());
    if (split.stored() > most_stored() || !is_worth(effort_of(split, 2) <= allowance)) return false;
    const Attempt attempt = prepare(items, split);
    const double cutoff = attempt.cutoff(context_);
    if (attempt.bound > cutoff) return !context_.monitor.stopped();
    if (!attempt.filter) return false;
    const HashGrid grid = attempt.grid(cutoff);
    return is_worth(effort_of(split, grid.effort) <= allowance) && meet(attempt, grid, cutoff);
}

// The cheapest sets of flips are the likeliest to be solutions, so the reach is cut first. Where many items
// are nearly tied that is not enough, and they are thinned out.
void MeetInMiddle::hunt(std::vector<uint32_t> items, double allowance) {
    const auto fits = [&](const Split& split) {
        return split.stored() <= most_stored() && effort_of(split, effort_of_a_hunt) <= allowance;
    };
    items.resize(std::min(items.size(), Join::most_items));
    Split split = split_of(items, reach());
    while (!fits(split) && split.reach() > reach() / 3) {
        while (!items.empty() && std::abs(branch_->reduced[items.back()]) > 0.85 * split.reach())
            items.pop_back();
        split = split_of(items, 0.85 * split.reach());
    }
    if (fits(split) && !is_worth(split.reach() > hunted_reach_)) return;
    if (fits(split)) hunted_reach_ = split.reach();
    std::vector<uint32_t> picked = items;
    for (++hunts_; !fits(split) && picked.size() >= fewest_listed;) {
        picked = thinned(items, picked.size() - picked.size() / 16 - 1, hunts_);
        split = split_of(picked, split.reach());
    }
    if (picked.size() < fewest_listed) return;
    const Attempt attempt = prepare(std::move(picked), split);
    if (!attempt.filter) return;
    // It is enough to look for solutions that are much better, which makes the box small.
    double cutoff = attempt.cutoff(context_);
    HashGrid grid = attempt.grid(cutoff);
    for (int cuts = 0; cuts < 30 && grid.effort > 1.5 * effort_of_a_hunt; ++cuts) {
        cutoff -= (cutoff - attempt.bound) / 4;
        grid = attempt.grid(cutoff);
    }
    if (is_worth(grid.effort <= 5 * effort_of_a_hunt)) meet(attempt, grid, cutoff);
}

void MeetInMiddle::advance() {
    const size_t before = work_, set_up = 500 + context_.table->n * context_.table->m / 8,
                 budget = before / 2 + 1500 + set_up;
    const auto allowance = static_cast<double>(probes_a_node * budget);
    if (context_.incumbent.found() && context_.table->m < most_rows && reach() > 0) {
        const std::vector<uint32_t> items = nearest_items(*branch_, context_.table->n, reach());
        finished_ = is_worth(items.size() >= fewest_listed) && !items.empty() &&
                    prove(items, hunts_a_proof * allowance);
        if (work_ == before && !finished_ && !context_.monitor.stopped()) hunt(items, allowance);
    }
    work_ = work_ > before ? std::max(work_, before + set_up) : before + budget;
}

}  // namespace coverpack::selection
