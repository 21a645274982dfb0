#include "base/check.hpp"

#include <numeric>
#include <optional>
#include <vector>

#include "base/pack.hpp"
#include "base/precise_dot.hpp"
#include "base/vectorised.hpp"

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

// Sums of whole numbers in doubles. They are exact while `size` is below 2^53.
struct Sums {
    double cost = 0, size = 0, faults = 0;
};

COVERPACK_INLINE double faults_of(double quantity, double least, double most) {
    return (quantity >= least ? 0.0 : 1.0) + (quantity <= most ? 0.0 : 1.0) +
           (quantity == (quantity + 0x1p52) - 0x1p52 ? 0.0 : 1.0);
}

// Where a switch is for several cells, whole items at a time: the windows of those that are off need no
// reading.
COVERPACK_VECTORISED Sums add_plain_rows(const Problem& problem, const uint8_t* on,
                                         const double* quantities) {
    const double *lower = problem.lower, *upper = problem.upper, *unit = problem.unit;
    double cost = 0, size = 0, faults = 0;
    for (size_t item = 0, m = problem.m; item < problem.n; ++item) {
        if (!on[item]) {
#pragma omp simd reduction(+ : faults)
            for (size_t k = item * m; k < (item + 1) * m; ++k) faults += quantities[k] == 0 ? 0.0 : 1.0;
            continue;
        }
#pragma omp simd reduction(+ : cost, size, faults)
        for (size_t k = item * m; k < (item + 1) * m; ++k) {
            faults += faults_of(quantities[k], lower[k], upper[k]);
            cost += unit[k] * quantities[k];
            size += (std::abs(unit[k]) + 1) * quantities[k];
        }
    }
    return {cost, size, faults};
}

COVERPACK_VECTORISED Sums add_plain_cells(const Problem& problem, const uint8_t* on,
                                          const double* quantities) {
    const double *lower = problem.lower, *upper = problem.upper, *unit = problem.unit;
    const size_t cells = problem.n * problem.m;
    double cost = 0, size = 0, faults = 0;
#pragma omp simd reduction(+ : cost, size, faults)
    for (size_t k = 0; k < cells; ++k) {
        const double quantity = quantities[k], is_on = on[k], from = lower[k], to = upper[k];
        faults += faults_of(quantity, is_on != 0 ? from : 0, is_on != 0 ? to : 0);
        cost += unit[k] * quantity;
        size += (std::abs(unit[k]) + 1) * quantity;
    }
    return {cost, size, faults};
}

COVERPACK_VECTORISED void add_rows(const double* values, size_t n, size_t m, double* totals) {
    for (size_t first = 0; first < n * m; first += m) {
#pragma omp simd
        for (size_t j = 0; j < m; ++j) totals[j] += values[first + j];
    }
}

COVERPACK_VECTORISED void add_switches(const Problem& problem, const uint8_t* selected, Sums& sums) {
    const double* fixed = problem.fixed;
    const size_t switches = problem.switches();
    double cost = sums.cost, size = sums.size;
#pragma omp simd reduction(+ : cost, size)
    for (size_t k = 0; k < switches; ++k) {
        const double is_on = selected[k], value = fixed[k], paid = is_on != 0 ? value : 0;
        cost += paid, size += std::abs(paid);
    }
    sums.cost = cost, sums.size = size;
}

COVERPACK_VECTORISED DoubleDouble precise_value(const Problem& problem, const uint8_t* selected,
                                                const double* quantities, double size) {
    const size_t cells = problem.n * problem.m, switches = problem.switches();
    DoubleDouble value;
    for (size_t k = 0; k < cells; k += dot_length)
        add_dot(problem.unit + k, quantities + k, std::min(dot_length, cells - k), size, value);
    for (size_t k = 0; k < switches; k += dot_length) {
        const size_t count = std::min(dot_length, switches - k);
        double is_on[dot_length];
        for (size_t i = 0; i < count; ++i) is_on[i] = selected[k + i] != 0;
        add_dot(problem.fixed + k, is_on, count, size, value);
    }
    return value;
}

// The cost of a feasible solution with plain windows and sums of moderate size, as most are. It takes a tenth
// of the time of the full check, which is left to decide all else.
std::optional<Money> quick_cost(const Problem& problem, const uint8_t* selected, const double* quantities) {
    if (problem.windows) return {};
    const size_t m = problem.m, cells = problem.n * m;
    Sums sums =
        (problem.switches() < cells ? add_plain_rows : add_plain_cells)(problem, selected, quantities);
    add_switches(problem, selected, sums);
    if (sums.faults > 0 || !(sums.size < 0x1p53)) return {};
    std::vector<double> totals(m, m == 1 ? std::reduce(quantities, quantities + cells) : 0);
    if (m > 1) add_rows(quantities, problem.n, m, totals.data());
    for (size_t j = 0; j < m; ++j) {
        if (totals[j] < problem.demand[j] || totals[j] > problem.capacity[j]) return {};
    }
    if (problem.whole_money) return Money(whole(problem.sign * sums.cost));
    const DoubleDouble value = precise_value(problem, selected, quantities, sums.size);
    if (!is_precise(value, sums.size)) return {};
    return as_money(problem.sign < 0 ? -value : value);
}

}  // namespace

Verdict check(const Problem& problem, const uint8_t* selected, const double* quantities) {
    if (!counts_hold(problem, selected)) return {"a rule on the number or choice of items is broken", {}};
    if (const std::optional<Money> cost = quick_cost(problem, selected, quantities)) return {nullptr, *cost};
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
