#include "base/incumbent.hpp"

#include <numeric>
#include <utility>

#include "base/safe.hpp"
#include "base/vectorised.hpp"

namespace coverpack {
namespace {

// Where money is not whole, costs this close count as equal. It is well inside the documented 1e-9.
constexpr double tie = 1e-11;

// What all ends and totals of each dimension are multiples of. So is a cheapest fill for any choice of
// windows.
std::vector<int64_t> quantity_steps(const Problem& problem) {
    std::vector<int64_t> steps(problem.m);
    size_t coarse = problem.m;
    const auto include = [&](size_t j, double quantity) {
        if (steps[j] == 1 || quantity == infinity) return;
        const auto whole = static_cast<int64_t>(quantity);
        if (steps[j] == 0 || whole % steps[j] != 0) steps[j] = std::gcd(steps[j], whole);
        coarse -= steps[j] == 1;
    };
    for (size_t j = 0; j < problem.m; ++j) include(j, problem.demand[j]), include(j, problem.capacity[j]);
    for (size_t item = 0, cell = 0; item < problem.n && coarse > 0; ++item) {
        for (size_t j = 0; j < problem.m; ++j, ++cell) {
            for (size_t k = 0; steps[j] != 1 && k < problem.window_count(cell); ++k) {
                const Window window = problem.window(cell, k);
                include(j, window.lower), include(j, window.upper);
            }
        }
    }
    return steps;
}

// It may miss multiples that are too large to be sure of. Only 0 is a multiple of 0.
COVERPACK_VECTORISED bool are_multiples(const double* values, size_t count, double step) {
    const double inverse = step > 0 ? 1 / step : 0;
    double others = 0;
#pragma omp simd reduction(+ : others)
    for (size_t k = 0; k < count; ++k) {
        const double nearest = std::floor(values[k] * inverse + 0.5) * step;
        others += ((nearest == values[k]) & (std::abs(nearest) < 0x1p52)) ? 0.0 : 1.0;
    }
    return others == 0;
}

double cost_step(const Problem& problem) {
    if (!problem.whole_money) return 0;
    int64_t step = 0;
    const auto include = [&](double value) {
        const auto whole = static_cast<int64_t>(value);
        if (whole != 0 && (step == 0 || whole % step != 0)) step = std::gcd(step, whole);
    };
    for (size_t first = 0; first < problem.switches() && step != 1; first += 128) {
        const size_t count = std::min<size_t>(128, problem.switches() - first);
        if (step > 0 && are_multiples(problem.fixed + first, count, static_cast<double>(step))) continue;
        for (size_t k = first; k < first + count && step != 1; ++k) include(problem.fixed[k]);
    }
    if (step == 1 || (!problem.windows && are_multiples(problem.unit, problem.n * problem.m, 0)))
        return static_cast<double>(std::max<int64_t>(step, 1));
    const std::vector<int64_t> steps = quantity_steps(problem);
    for (size_t item = 0, cell = 0; item < problem.n && step != 1; ++item) {
        for (size_t j = 0; j < problem.m; ++j, ++cell) {
            for (size_t k = 0; k < problem.window_count(cell); ++k) {
                const Window window = problem.window(cell, k);
                const double value = window.unit * static_cast<double>(steps[j]);
                include(safe::is_exact(std::abs(value)) ? value : window.unit);
                include(window.offset);
            }
        }
    }
    return static_cast<double>(std::max<int64_t>(step, 1));
}

}  // namespace

Incumbent::Incumbent(const Problem& problem, double gap) : Incumbent(gap, cost_step(problem)) {}

bool Incumbent::offer(Solution solution, const Money& cost) {
    if (!offer(cost, nullptr)) return false;
    solution_ = std::move(solution);
    return true;
}

bool Incumbent::offer(const Money& cost, std::function<Solution()> write) {
    if (!improved_by(cost)) return false;
    found_ = true;
    write_ = std::move(write);
    cost_ = cost;
    cutoff_ = cutoff_for(cost);
    return true;
}

Solution& Incumbent::solution() {
    if (!write_) return solution_;
    found_ = false;  // in case memory runs out
    solution_ = std::exchange(write_, nullptr)();
    found_ = true;
    return solution_;
}

// The least bound that proves the gap for this cost, a little high so that rounding cannot undo it.
double Incumbent::enough_for(const Money& cost) const {
    const double value = cost.nearest();
    const double enough = value > 0 ? value / (1 + gap_) : value * (1 + gap_);
    if (step_ == 0) return std::min(value, enough + tie * std::abs(enough));
    return std::min(value, safe::round_up(safe::upper(enough, 8), step_));
}

double Incumbent::cutoff_for(const Money& cost) const {
    const double enough = enough_for(cost), value = cost.nearest();
    if (step_ == 0) return std::min(enough, safe::below(value - tie * std::abs(value)));
    // A solution whose fill is not the cheapest may lie between two steps.
    if (safe::is_exact(2 * std::abs(enough))) return safe::round_up(enough, step_) - step_;
    return safe::upper(enough - (cost.whole_part() % whole(step_) == 0 ? step_ : 1), std::abs(enough), 4);
}

bool Incumbent::optimal() const {
    if (!found_ || !closed()) return false;
    if (enough_for(cost_) == cost_.nearest()) return true;
    return step_ == 0 && gap_ <= 2 * tie;
}

void Incumbent::raise_bound(double bound) {
    bound_ = std::max(bound_, bound);
    proved_ =
        std::max(proved_, std::min(safe::round_up(bound, step_), found_ ? enough_for(cost_) : infinity));
}

double Incumbent::bound() const {
    if (!found_) return proved_;
    const double bound = std::min(cost_.nearest(), closed() ? std::max(proved_, enough_for(cost_)) : proved_);
    // A cost this large may have been rounded up on its way into a double.
    return step_ > 0 && !safe::is_exact(std::abs(bound)) ? safe::below(bound) : bound;
}

}  // namespace coverpack
