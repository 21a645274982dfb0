#include "supplier/tree/node_solver.hpp"

#include "base/statistics.hpp"
#include "bids/check.hpp"

namespace coverpack::supplier {
namespace {

constexpr Ascent::Effort before_first_repair{10, 0.03}, at_root{100, 0.03}, at_node{8, 0.1},
    after_allocation{5, 0.1};
constexpr int most_rounds = 4;

// Of what rounding each fractional offer would cost, about this much is left after a search.
constexpr double part_of_rounding = 0.2;
// Once a linear programme has set the prices, the bundle method keeps up with ranges as long as this.
constexpr double long_after_allocation = 50;

// Each supplier that the blend uses enough takes its heaviest pattern.
void round_blend(const Node& node, Plan& plan) {
    plan.clear();
    for (const uint32_t i : node.domain.suppliers()) {
        if (node.bundle.weight_of(i, ~closed) < 0.4) continue;
        const Column& column = *node.bundle.heaviest(i, ~closed);
        plan.deals[i] = column.deal;
        for (const Pattern::Entry& entry : column.entries) {
            if (entry.offer != none) plan.steps[entry.offer] = entry.steps;
        }
    }
}

// For a domain that leaves no choice.
void take_only_point(const Domain& domain, Plan& plan) {
    plan.clear();
    for (const uint32_t i : domain.suppliers()) {
        plan.deals[i] = 1;
        for (const Range& range : domain.menu(i)) plan.steps[range.offer] = range.low;
    }
}

}  // namespace

NodeSolver::NodeSolver(const Model& model, Monitor& monitor)
    : pseudo_costs(model.suppliers.size()),
      model_(model),
      monitor_(monitor),
      counter_(monitor),
      goal_{&model, nullptr},
      ascent_(model, counter_),
      reduction_(model, counter_),
      allocation_(model, counter_),
      repair_(model, counter_),
      branching_(model, ascent_.scaling()),
      plan_{std::vector<uint32_t>(model.suppliers.size()), std::vector<double>(model.offers.size())} {}

Node NodeSolver::root() const {
    Domain domain(model_);
    Bundle bundle = ascent_.first_bundle(domain);
    return {std::move(domain), std::move(bundle)};
}

std::optional<Branch> NodeSolver::solve(Node& node, Incumbent& incumbent) {
    goal_.incumbent = &incumbent;
    counter_.spend(100 + model_.rows.size() + model_.suppliers.size());
    node.inherited_changes = node.domain.changes();
    node.domain.propagate(totals_);
    if (goal_.prunes(node)) return std::nullopt;
    node.bundle.restrict_to(node.domain);
    // Under a cutoff of its own, the parent's prices rule out nearly everything, a link at a time.
    const bool has_new_cutoff = node.origin && node.origin->is_on_cost() && !node.is_upper;
    for (int turn = 0; has_new_cutoff && turn < 3 && !goal_.prunes(node); ++turn) reduce(node);
    for (int round = 0; round < most_rounds && !goal_.prunes(node); ++round) {
        bound(node, round == 0);
        if (!goal_.prunes(node)) look_for_solutions(node);
        if (goal_.prunes(node) || !reduce(node)) break;
    }
    return goal_.prunes(node) ? std::nullopt : choose_branch(node);
}

void NodeSolver::bound(Node& node, bool is_first_round) {
    const double inherited = node.bound;
    ascent_.start(node, totals_, goal_);
    if (!node.origin && is_first_round) {
        ascent_.climb(node, goal_, before_first_repair);
        if (!goal_.prunes(node)) round_blend(node, plan_), repair(node);
    }
    ascent_.climb(node, goal_, node.origin ? at_node : at_root);
    if (node.origin && is_first_round)
        record_gain(pseudo_costs, *node.origin, node.is_upper,
                    std::min(node.bound, goal_.cutoff(node)) - inherited);
}

void NodeSolver::look_for_solutions(Node& node) {
    branching_.list_mixed_deals(node.domain, node.bundle, branches_);
    mixes_deals_ = !branches_.empty();
    round_blend(node, plan_);
    const bool is_ripe = !mixes_deals_ || !node.origin;
    if (starts(Method::allocation, monitor_,
               is_ripe && node.domain.has_run_above(node.reach > 0 ? long_after_allocation : long_range))) {
        allocate(node);
    } else if (!mixes_deals_ || 5 * repair_work_ < spent()) {
        repair(node);
    }
}

void NodeSolver::allocate(Node& node) {
    prices_ = node.bundle.centre.prices;
    const bool is_solved = allocation_.solve(node.domain, plan_, prices_, node.bundle.multipliers);
    if (is_solved && !mixes_deals_ && node.reach == 0)
        node.reach = part_of_rounding * allocation_.rounding_cost();
    repair(node);
    if (!goal_.prunes(node) && ascent_.try_prices(node, goal_, prices_))
        ascent_.climb(node, goal_, after_allocation);
}

void NodeSolver::repair(const Node& node) {
    if (!starts(Method::repair, monitor_)) return;
    const Incumbent& incumbent = *goal_.incumbent;
    const double cutoff = goal_.cutoff(node),
                 hopeful = incumbent.found() ? cutoff + 2 * (cutoff - node.bound) : infinity;
    const uint64_t before = spent();
    const double cost = repair_.run(node.domain, node.bundle, plan_, hopeful);
    repair_work_ += spent() - before;
    if (cost < (incumbent.found() ? incumbent.cost().nearest() : infinity)) offer_plan();
}

void NodeSolver::offer_plan() {
    Solution solution{{}, plan_.steps};
    for (const uint32_t deal : plan_.deals) solution.selected.push_back(deal != 0);
    for (size_t k = 0; k < model_.offers.size(); ++k) solution.quantities[k] *= model_.offers[k].pack;
    const std::vector<int64_t> counts(solution.selected.begin(), solution.selected.end());
    const Verdict verdict = check(*model_.problem, counts.data(), solution.quantities.data());
    if (!verdict.fault) goal_.incumbent->offer(std::move(solution), verdict.cost);
    counter_.spend(8 * model_.offers.size());
}

// Returns whether the blend has lost so much that the prices are worth another round.
bool NodeSolver::reduce(Node& node) {
    const uint64_t before = node.domain.changes();
    if (goal_.cutoff(node) < model_.ceiling)
        reduction_.run(node.domain, node.bundle, goal_.cutoff(node), goal_.tolerance(node),
                       !mixes_deals_ || node.cutoff < infinity);
    node.domain.propagate(totals_);
    return !node.domain.is_empty() && node.domain.changes() != before &&
           node.bundle.restrict_to(node.domain) > 0.1;
}

std::optional<Branch> NodeSolver::choose_branch(const Node& node) {
    branching_.list_mixed_deals(node.domain, node.bundle, branches_);
    if (!branches_.empty()) return best_of(branches_, pseudo_costs);
    const double gap = goal_.cutoff(node) - node.bound;
    if (node.reach > 0 && node.cutoff == infinity && 2 * node.reach < gap &&
        node.bound + node.reach > node.bound && starts(Method::probing, monitor_))
        return Branch::on_cost(node.bound + node.reach);
    const std::optional<Branch> closest =
        branching_.closest_deal(node.domain, node.bundle, reduction_.regrets());
    if (closest && node.domain.has_run_above(long_range)) return closest;
    branching_.list_mixed_offers(node.domain, node.bundle, branches_);
    if (!branches_.empty()) return best_of(branches_, pseudo_costs);
    if (closest) return closest;
    if (const std::optional<Branch> halves = branching_.any_offer(node.domain)) return halves;
    take_only_point(node.domain, plan_);
    offer_plan();
    return std::nullopt;
}

}  // namespace coverpack::supplier
