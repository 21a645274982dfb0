#include "general/enumeration/enumeration.hpp"

#include "base/safe.hpp"
#include "base/statistics.hpp"

namespace coverpack::general {

Sink::Sink(const Matrix& matrix, const Simplex& simplex, const Money& cutoff, double leeway,
           std::function<Money(const std::vector<double>&)> keep)
    : matrix_(matrix), keep_(std::move(keep)), bound_(simplex.bound()), leeway_(leeway) {
    set_cutoff(cutoff);
}

void Sink::set_cutoff(const Money& cutoff) {
    const Money inner = cutoff - matrix_.program.settled;
    const double most = safe::upper_sum(nearest(inner.whole_part()), inner.rest());
    const auto operations = static_cast<double>(4 * (matrix_.n + matrix_.m + 2));
    room_ = safe::upper(safe::upper_sum(most, -bound_), operations);
    most_cost_ = safe::upper(most, std::abs(most) + 4 * matrix_.cost_size, operations) + matrix_.perturbation;
}

void Sink::offer(const std::vector<double>& point) {
    for (size_t row = 0; row < matrix_.m; ++row) {
        double sum = 0;
        for (const auto& [j, value] : matrix_.rows[row]) sum += value * point[j];
        if (sum < matrix_.at_least[row] || sum > matrix_.at_most[row]) return;
    }
    double cost = 0;
    for (size_t j = 0; j < matrix_.n; ++j) cost += matrix_.cost[j] * point[j];
    if (cost <= most_cost_) {
        leeway_ = 0, spare_.reset();
        set_cutoff(keep_(point));
    } else if (cost <= most_cost()) {
        leeway_ = 0.98 * (cost - most_cost_), spare_ = point;
    }
}

void Sink::flush() {
    if (spare_) keep_(*spare_);
}

std::unique_ptr<Enumeration> plan_enumeration(const Matrix& matrix, const Simplex& simplex,
                                              WorkCounter& work) {
    const auto is_exact = [](double size) { return safe::is_exact(4 * size); };
    if (!matrix.linked.empty() || !std::all_of(matrix.row_size.begin(), matrix.row_size.end(), is_exact))
        return nullptr;
    const Settings& settings = work.monitor().settings();
    std::unique_ptr<Enumeration> best;
    const auto rank = [&](const Enumeration& plan) {
        return std::pair(!settings.forces(plan.method()), plan.expected_work);
    };
    const auto consider = [&](std::unique_ptr<Enumeration> plan) {
        if (plan && settings.allows(plan->method()) && (!best || rank(*plan) < rank(*best)))
            best = std::move(plan);
    };
    consider(plan_residue_join(matrix, simplex, work));
    if (std::optional<Blocks> blocks = list_blocks(matrix, simplex, work)) {
        consider(plan_pareto(matrix, *blocks, simplex.room()));
        consider(plan_box_join(matrix, simplex, std::move(*blocks), work.monitor()));
    }
    return best;
}

}  // namespace coverpack::general
