#include "base/check.hpp"

#include <vector>

namespace coverpack {
namespace {

// Adds the cost of the cheapest window that holds the quantity; false if none does.
bool add_cell(const Problem& problem, size_t cell, double quantity, Money& total) {
    if (!(quantity >= 0 && quantity <= 0x1p53)) return false;
    if (static_cast<double>(static_cast<int64_t>(quantity)) != quantity) return false;
    bool held = false;
    Money cheapest;
    for (size_t k = 0; k < problem.window_count(cell); ++k) {
        const Window window = problem.window(cell, k);
        if (quantity < window.lower || quantity > window.upper) continue;
        const Money cost = window.value_at(quantity);
        if (!held || cost < cheapest) cheapest = cost;
        held = true;
    }
    total += cheapest;
    return held;
}

bool counts_hold(const Problem& problem, const uint8_t* selected) {
    if (problem.is_assignment()) {
        for (size_t item = 0; item < problem.n; ++item) {
            const auto count = std::count(selected + item * problem.m, selected + (item + 1) * problem.m, 1);
            if (count < problem.min_per_item[item] || count > problem.max_per_item[item]) return false;
        }
        return true;
    }
    for (size_t item = 0; problem.forced && item < problem.n; ++item) {
        if (selected[item] ? problem.excluded(item) : problem.required(item)) return false;
    }
    if (!problem.limits_count()) return true;
    const auto count = static_cast<size_t>(std::count(selected, selected + problem.n, 1));
    return problem.min_selected <= count && count <= problem.max_selected;
}

}  // namespace

Verdict check(const Problem& problem, const uint8_t* selected, const double* quantities) {
    if (!counts_hold(problem, selected)) return {"a rule on the number or choice of items is broken", {}};
    const size_t m = problem.m, cells_a_switch = problem.is_assignment() ? 1 : m;
    std::vector<Int128> totals(m);
    Money cost;
    for (size_t k = 0, cell = 0, dimension = 0; k < problem.switches(); ++k) {
        if (selected[k]) cost.add(problem.fixed_cost(k));
        for (const size_t end = cell + cells_a_switch; cell < end; ++cell) {
            if (selected[k]) {
                if (!add_cell(problem, cell, quantities[cell], cost))
                    return {"a quantity is outside its window", {}};
                totals[dimension] += whole(quantities[cell]);
            } else if (quantities[cell] != 0) {
                return {"an item that is off supplies something", {}};
            }
            if (++dimension == m) dimension = 0;
        }
    }
    for (size_t j = 0; j < m; ++j) {
        if (totals[j] < whole(problem.demand[j])) return {"a demand is not met", {}};
        if (problem.capacity[j] < infinity && totals[j] > whole(problem.capacity[j]))
            return {"a capacity is exceeded", {}};
    }
    return {nullptr, cost};
}

}  // namespace coverpack
