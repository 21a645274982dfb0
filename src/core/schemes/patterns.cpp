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

std::optional<std::vector<double>> Patterns::safest(End* patterns) const {
    const size_t m = dimensions();
    const bool covering = problem_.sign > 0;
    std::vector<Int128> totals(m);
    std::vector<double> weights(m);
    for (size_t item = 0; item < items(); ++item) {
        const int8_t* decided = decided_ + item * switches_;
        const auto is_on = [&](int8_t state) { return covering ? state >= 0 : state > 0; };
        const auto count = static_cast<size_t>(std::count_if(decided, decided + switches_, is_on));
        if (count < least(item) || count > most(item)) return std::nullopt;
        End* pattern = patterns + item * m;
        for (size_t j = 0; j < m; ++j) {
            const bool on = is_on(decided[switches_ == 1 ? 0 : j]);
            pattern[j] = !on ? End::off : covering ? End::upper : End::lower;
        }
        column(item, pattern, weights.data());
        for (size_t j = 0; j < m; ++j) totals[j] += whole(weights[j]);
    }
    std::vector<double> spare;
    for (size_t j = 0; j < m; ++j) {
        spare.push_back(static_cast<double>(totals[j] - whole(needed_[j])));
        if (spare[j] < 0) return std::nullopt;
    }
    return spare;
}

double Patterns::column(size_t item, const End* pattern, double* weights) const {
    const size_t m = dimensions();
    double cost = 0;
    for (size_t j = 0; j < m; ++j) {
        weights[j] = 0;
        if (pattern[j] == End::off) continue;
        const Window window = problem_.useful_window(item * m + j, j);
        const double quantity = pattern[j] == End::lower ? window.lower : window.upper;
        weights[j] = weight(j, quantity);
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
        pattern[j] = at_upper < at_lower ? End::upper : End::lower;
        sum += best;
        if (switches_ > 1) reduced_[j] = best + on_cost * problem_.fixed_cost(item * m + j);
    }
    if (switches_ > 1) return choose_cells(item, pattern);
    reduced_[0] = sum + on_cost * problem_.fixed_cost(item);
    const bool wanted = least(item) > 0 || (reduced_[0] < 0 && most(item) > 0);
    if (decided_[item] > 0 || (decided_[item] == 0 && wanted)) return reduced_[0];
    std::fill_n(pattern, m, End::off);
    return 0;
}

double Patterns::choose_cells(size_t item, End* pattern) {
    double value = 0;
    size_t count = 0;
    free_.clear();
    for (size_t j = 0; j < switches_; ++j) {
        const int8_t state = decided_[item * switches_ + j];
        if (state > 0) value += reduced_[j], ++count;
        if (state == 0) free_.push_back(j);
        if (state < 0) pattern[j] = End::off;
    }
    std::sort(free_.begin(), free_.end(), [&](size_t a, size_t b) { return reduced_[a] < reduced_[b]; });
    for (const size_t j : free_) {
        if (count < least(item) || (count < most(item) && reduced_[j] < 0)) {
            value += reduced_[j], ++count;
        } else {
            pattern[j] = End::off;
        }
    }
    return value;
}

void Patterns::penalties(size_t item, const End* pattern, double* rise) const {
    const int8_t* decided = decided_ + item * switches_;
    const auto is_on = [&](size_t j) { return pattern[j] != End::off; };
    size_t count = 0;
    for (size_t j = 0; j < switches_; ++j) count += is_on(j);
    // The least that it costs to keep the item's count within its limits after a switch has turned.
    double after_leaving = count > least(item) ? 0 : infinity,
           after_joining = count < most(item) ? 0 : infinity;
    for (size_t j = 0; j < switches_; ++j) {
        if (decided[j] == 0 && is_on(j)) after_joining = std::min(after_joining, -reduced_[j]);
        if (decided[j] == 0 && !is_on(j)) after_leaving = std::min(after_leaving, reduced_[j]);
    }
    for (size_t j = 0; j < switches_; ++j) {
        const double change = is_on(j) ? after_leaving - reduced_[j] : after_joining + reduced_[j];
        rise[j] = decided[j] == 0 ? change : 0;
    }
}

}  // namespace coverpack::schemes
