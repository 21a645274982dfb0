#include "schemes/patterns.hpp"

namespace coverpack::schemes {

Patterns::Patterns(const Problem& problem, const int8_t* decided)
    : problem_(problem), decided_(decided), switches_(problem.switches() / problem.n), reduced_(switches_) {
    for (size_t j = 0; j < problem.m; ++j) {
        const double total = problem.sign > 0 ? problem.demand[j] : problem.capacity[j];
        needed_.push_back(total < infinity ? problem.sign * total : 0);
        counted_.push_back(total < infinity ? total + (problem.sign < 0) : 0);
    }
}

lp::Limits Patterns::limits(size_t item) const {
    if (!problem_.is_assignment()) return {0, 1};
    const auto cut = [&](int64_t count) { return static_cast<int>(std::min<int64_t>(count, switches_ + 1)); };
    return {cut(problem_.min_per_item[item]), cut(problem_.max_per_item[item])};
}

std::optional<std::vector<double>> Patterns::safest(End* patterns) const {
    const size_t m = dimensions();
    const bool covering = problem_.sign > 0;
    std::vector<Int128> totals(m);
    for (size_t item = 0; item < size(); ++item) {
        const int8_t* decided = decided_ + item * switches_;
        const auto is_on = [&](int8_t state) { return covering ? state >= 0 : state > 0; };
        const auto count = std::count_if(decided, decided + switches_, is_on);
        if (count < limits(item).least || count > limits(item).most) return std::nullopt;
        End* pattern = patterns + item * m;
        for (size_t j = 0; j < m; ++j) {
            const bool on = is_on(decided[switches_ == 1 ? 0 : j]);
            pattern[j] = !on ? lp::unused : covering ? lp::at_upper : lp::at_lower;
            totals[j] += whole(quantity(item, j, pattern[j]));
        }
    }
    std::vector<double> spare;
    for (size_t j = 0; j < m; ++j) {
        spare.push_back(static_cast<double>(totals[j] - whole(needed_[j])));
        if (spare[j] < 0) return std::nullopt;
    }
    return spare;
}

double Patterns::cost(size_t item, const End* pattern) const {
    const size_t m = dimensions();
    double cost = 0;
    for (size_t j = 0; j < m; ++j) {
        if (pattern[j] == lp::unused) continue;
        const Window window = problem_.useful_window(item * m + j, j);
        const double quantity = pattern[j] == lp::at_lower ? window.lower : window.upper;
        cost += window.unit * quantity + (j < switches_ ? problem_.fixed_cost(item * switches_ + j) : 0);
    }
    return cost;
}

double Patterns::cheapest(size_t item, const double* prices, End* pattern, double margin) {
    const size_t m = dimensions();
    const double on_cost = 1 - problem_.sign * margin, on_weight = 1 + problem_.sign * margin;
    double sum = 0;
    for (size_t j = 0; j < m; ++j) {
        const Window window = problem_.useful_window(item * m + j, j);
        const double unit = on_cost * window.unit, price = on_weight * prices[j];
        const double at_lower = unit * window.lower - price * weight(j, window.lower);
        const double at_upper = unit * window.upper - price * weight(j, window.upper);
        const double best = std::min(at_lower, at_upper);
        pattern[j] = at_upper < at_lower ? lp::at_upper : lp::at_lower;
        sum += best;
        if (switches_ > 1) reduced_[j] = best + on_cost * problem_.fixed_cost(item * m + j);
    }
    if (switches_ == 1) reduced_[0] = sum + on_cost * problem_.fixed_cost(item);
    return choose_switches(item, pattern);
}

double Patterns::choose_switches(size_t item, End* pattern) {
    const size_t cells = switches_ == 1 ? dimensions() : 1;
    auto [least, most] = limits(item);
    double value = 0;
    free_.clear();
    for (size_t j = 0; j < switches_; ++j) {
        const int8_t state = decided_[item * switches_ + j];
        if (state > 0) value += reduced_[j], --least, --most;
        if (state == 0) free_.push_back({reduced_[j], j});
        if (state < 0) std::fill_n(pattern + j, cells, lp::unused);
    }
    const auto size = static_cast<int>(free_.size());
    choice_ = lp::choose(free_.data(), size, {std::max(least, 0), std::min(most, size)});
    for (int k = 0; k < choice_.count; ++k) value += free_[k].cost;
    for (int k = choice_.count; k < size; ++k) std::fill_n(pattern + free_[k].index, cells, lp::unused);
    return value;
}

void Patterns::penalties(double* rise) const {
    for (const auto& [cost, j] : free_) rise[j] = std::max(choice_.to_drop(cost), choice_.to_take(cost));
}

}  // namespace coverpack::schemes
