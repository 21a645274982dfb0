#include "tender/tree/plunge.hpp"

#include "base/statistics.hpp"

namespace coverpack::tender {
namespace {

constexpr size_t passes_a_round = 5;  // between two evaluations

}  // namespace

Plunger::Plunger(const Tender& tender, const Incumbent& incumbent, const PseudoCosts& pseudo_costs,
                 Monitor& monitor)
    : tender_(tender),
      incumbent_(incumbent),
      shared_costs_(pseudo_costs),
      work_(monitor),
      relaxation_(tender, work_),
      brancher_(relaxation_),
      local_search_(tender, work_) {}

template <class Work>
PlungeResult Plunger::run(double cutoff, Work work) {
    const uint64_t before = work_.spent();
    cutoff_ = cutoff;
    result_ = {};
    brancher_.start(shared_costs_);
    try {
        work();
    } catch (const Stopped&) {
        // The monitor tells the caller, who still wants the award.
    }
    result_.samples = brancher_.finish();
    result_.work = work_.spent() - before;
    return std::move(result_);
}

PlungeResult Plunger::solve_root(Node& root, double cutoff, bool is_first) {
    const Patience hasty{1, 2, 0}, thorough{2, 100, 0.05};
    return run(cutoff, [&] {
        if (!tighten(root, is_first ? hasty : thorough)) return;
        result_.nodes.push_back(root);
        search_locally({!is_first, false, 8 * work_.spent()});
    });
}

PlungeResult Plunger::plunge(Node node, double cutoff, Plan plan) {
    return run(cutoff, [&] {
        const uint64_t end = work_.spent() + plan.most_work;
        for (; descend(node, plan); plan.searches_locally = false) {
            if (work_.spent() < end) continue;
            result_.nodes.push_back(std::move(node));
            result_.is_unfinished = true;
            return;
        }
    });
}

// Visits a node, and turns it into the child to visit next. False if there is none.
bool Plunger::descend(Node& node, const Plan& plan) {
    ++result_.visited;
    const bool is_left = tighten(node, {1, 10, 0.05});
    if (node.origin)
        brancher_.learn(*node.origin, is_left ? relaxation_.estimate() : std::max(cutoff_, node.bound),
                        cutoff_);
    if (is_left && (plan.searches_locally || is_nearly_whole()))
        search_locally({true, true, 8 * plan.most_work});
    if (!is_left || node.bound > cutoff_) return false;
    const std::optional<Choice> choice = brancher_.choose(last_bound_, cutoff_);
    if (!choice) return try_selection(node.sides, false), false;
    const auto become = [&](Node& child, bool opens) {
        child.origin = brancher_.branching(choice->item, opens ? open : closed);
        child.sides[choice->item] = child.origin->side;
        child.bound = std::max(child.bound, choice->bounds[opens]);
    };
    const bool likelier = relaxation_.share(choice->item) > 0.5,
               opens = choice->bounds[likelier] <= cutoff_ ? likelier : !likelier;
    if (choice->bounds[!opens] <= cutoff_) become(result_.nodes.emplace_back(node), !opens);
    become(node, opens);
    return node.bound <= cutoff_;
}

// Bounds a node and decides what items it can. False if nothing of it is left.
bool Plunger::tighten(Node& node, const Patience& patience) {
    for (uint32_t item = 0; item < tender_.nobody; ++item) {
        if (tender_.sides[item] == undecided) continue;
        if (node.sides[item] != undecided && node.sides[item] != tender_.sides[item]) return false;
        node.sides[item] = tender_.sides[item];
    }
    if (!relaxation_.load(node.sides, *node.duals)) return false;
    const bool is_left = tune(node, patience);
    const std::vector<uint32_t>& exhausted = relaxation_.exhausted();
    result_.exhausted_lines.insert(result_.exhausted_lines.end(), exhausted.begin(), exhausted.end());
    if (!is_left || !solve_rough_lines(node)) return false;
    node.sides = relaxation_.sides();
    node.duals = std::make_shared<const Duals>(relaxation_.save());
    return true;
}

bool Plunger::tune(Node& node, const Patience& patience) {
    double earlier = -infinity, best = -infinity;
    size_t decided = 0;
    for (size_t round = 0;; ++round) {
        last_bound_ = relaxation_.evaluate();
        best = std::max(best, last_bound_);
        node.bound = std::max(node.bound, best);
        if (node.bound > cutoff_) return false;
        decided += decide_by_reduced_cost();
        if (relaxation_.items().empty() || round >= patience.most_rounds) return true;
        if (round % patience.window == 0) {
            const double gap = cutoff_ - best;
            if (best - earlier < patience.part * gap && relaxation_.estimate() - best < gap / 2) return true;
            earlier = best;
        }
        if (3 * decided >= relaxation_.items().size() || 50 * relaxation_.cramped() > tender_.lines.size()) {
            if (!relaxation_.reload()) return false;
            relaxation_.evaluate();
            decided = 0;
        }
        relaxation_.ascend(passes_a_round);
    }
}

bool Plunger::solve_rough_lines(Node& node) {
    if (!relaxation_.has_rough_lines() || !starts(Method::exact_lines, work_.monitor())) return true;
    last_bound_ = std::max(last_bound_, safe::lower_sum(last_bound_, relaxation_.rough_gain()));
    node.bound = std::max(node.bound, last_bound_);
    if (node.bound <= cutoff_) decide_by_reduced_cost();
    return node.bound <= cutoff_;
}

size_t Plunger::decide_by_reduced_cost() {
    size_t count = 0;
    for (const uint32_t item : relaxation_.items()) {
        const double reduced = relaxation_.reduced(item);
        if (relaxation_.sides()[item] != undecided || bound_against(last_bound_, reduced) <= cutoff_)
            continue;
        relaxation_.decide(item, reduced < 0 ? open : closed);
        ++count;
    }
    return count;
}

ReducedCosts Plunger::reduced_costs() const {
    ReducedCosts costs{last_bound_, {}};
    for (const uint32_t item : relaxation_.items())
        costs.by_item.emplace_back(item, relaxation_.reduced(item));
    return costs;
}

// Then rounding is likely to give a better solution.
bool Plunger::is_nearly_whole() const {
    const auto is_whole = [&](uint32_t item) { return std::abs(relaxation_.share(item) - 0.5) > 0.4; };
    const std::vector<uint32_t>& items = relaxation_.items();
    return !relaxation_.has_rough_lines() && relaxation_.estimate() <= cutoff_ &&
           std::all_of(items.begin(), items.end(), is_whole);
}

void Plunger::search_locally(const LocalSearch::Effort& effort) {
    if (!starts(Method::local_search, work_.monitor())) return;
    const uint64_t before = work_.spent();
    if (local_search_.improve(relaxation_, effort) <= cutoff_ + incumbent_.step() / 2)
        try_selection(local_search_.sides(), true);
    result_.local_work += work_.spent() - before;
}

void Plunger::try_selection(const Sides& sides, bool is_local) {
    std::optional<Award> award = complete(tender_, sides, work_);
    if (!award || !(result_.award ? award->cost < result_.award->cost : incumbent_.improved_by(award->cost)))
        return;
    cutoff_ = std::min(cutoff_, incumbent_.cutoff_for(award->cost));
    result_.award = std::move(award);
    result_.is_from_local_search = is_local;
}

}  // namespace coverpack::tender
