#include "cells/owned_problem.hpp"

namespace coverpack {

OwnedProblem::OwnedProblem(const Problem& other) : Problem(other), fixed_(other.n) {
    for (size_t item = 0; item < n; ++item) fixed_[item] = other.fixed_cost(item);
    sign = 1;
}

void OwnedProblem::add_cell(const Window* first, const Window* last) {
    static constexpr Window unusable{1, 0, 0, 0};
    if (first == last) return add_cell(unusable);
    if (window_start_.empty() && last - first == 1 && first->offset == 0) {
        if (lower_.empty()) lower_.reserve(n * m), upper_.reserve(n * m), unit_.reserve(n * m);
        lower_.push_back(first->lower), upper_.push_back(first->upper), unit_.push_back(first->unit);
        return;
    }
    if (window_start_.empty()) list_windows();
    windows_.insert(windows_.end(), first, last);
    window_start_.push_back(static_cast<int64_t>(windows_.size()));
}

void OwnedProblem::list_windows() {
    window_start_.reserve(n * m + 1);
    window_start_.push_back(0);
    for (size_t cell = 0; cell < lower_.size(); ++cell) {
        windows_.push_back({lower_[cell], upper_[cell], unit_[cell], 0});
        window_start_.push_back(static_cast<int64_t>(cell + 1));
    }
    lower_ = upper_ = unit_ = std::vector<double>();
}

void OwnedProblem::publish() {
    const bool is_plain = window_start_.empty();
    fixed = fixed_.data();
    lower = lower_.data(), upper = upper_.data(), unit = unit_.data();
    window_start = is_plain ? nullptr : window_start_.data();
    windows = is_plain ? nullptr : windows_.data();
}

}  // namespace coverpack
