#include "knapsack/delta_incumbent.hpp"

#include "base/check.hpp"
#include "base/vectorised.hpp"

namespace coverpack::knapsack {
namespace {

// An item that supplies nothing is worth selecting if it may do so and is paid for it.
COVERPACK_VECTORISED void select_all(const Problem& problem, const double* quantities, uint8_t* selected) {
    const double *lower = problem.lower, *fixed = problem.fixed, sign = problem.sign;
    const size_t n = problem.n;
#pragma omp simd
    for (size_t k = 0; k < n; ++k)
        selected[k] = (quantities[k] > 0) | ((lower[k] == 0) & (sign * fixed[k] < 0));
    for (size_t k = 0; problem.forced && k < n; ++k) {
        if (problem.forced[k] != 0) selected[k] = problem.required(k);
    }
}

}  // namespace

bool DeltaIncumbent::offer(std::vector<Change> changes) {
    const Money cost = cost_of(changes);
    if (!incumbent_.improved_by(cost)) return false;

    const bool holds_base = offered_ && !(incumbent_.cost() < *offered_);
    Solution solution = holds_base ? std::move(incumbent_.solution()) : base_solution();
    for (const Change& change : applied_) set(solution, change.item, relaxation_.base[change.item]);
    for (const Change& change : changes) set(solution, change.item, change.quantity);
    applied_ = std::move(changes);
    offered_ = cost;
    COVERPACK_ASSERT(!check(problem_, solution.selected.data(), solution.quantities.data()).fault);
    return incumbent_.offer(std::move(solution), cost);
}

bool DeltaIncumbent::raise(double penalty) {
    const double before = incumbent_.bound();
    bound_ = std::max(bound_, safe::below(relaxation_.bound + penalty));
    incumbent_.raise_bound(std::min(bound_, elsewhere_));
    return incumbent_.bound() > before;
}

Money DeltaIncumbent::cost_of(const std::vector<Change>& changes) const {
    Money cost = relaxation_.cost;
    for (const auto [index, quantity] : changes) {
        const Item item = item_at(problem_, index);
        const double base = relaxation_.base[index];
        cost.add(item.fixed, item.on_at(quantity) - item.on_at(base));
        cost.add(item.unit, quantity - base);
    }
    if (problem_.whole_money || std::abs(relaxation_.cost.nearest()) <= 1e6 * std::abs(cost.nearest()))
        return cost;

    // The changes cancel nearly all of the base's cost but not its rounding, so the sum is taken afresh.
    Solution solution = base_solution();
    for (const Change& change : changes) set(solution, change.item, change.quantity);
    return check(problem_, solution.selected.data(), solution.quantities.data()).cost;
}

Solution DeltaIncumbent::base_solution() const {
    const double* base = relaxation_.base.get();
    Solution solution{std::vector<uint8_t>(problem_.n), std::vector<double>(base, base + problem_.n)};
    select_all(problem_, base, solution.selected.data());
    return solution;
}

void DeltaIncumbent::set(Solution& solution, size_t index, double quantity) const {
    const Item item = item_at(problem_, index);
    solution.quantities[index] = quantity;
    solution.selected[index] = quantity > 0 || problem_.required(index) || (item.pinned && item.fixed < 0);
}

}  // namespace coverpack::knapsack
