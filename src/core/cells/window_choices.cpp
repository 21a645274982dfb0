#include "cells/window_choices.hpp"

namespace coverpack {

size_t WindowChoice::count(const Problem& problem, size_t most) {
    size_t choices = 1;
    for (size_t item = 0; item < problem.n && choices <= most; ++item) {
        choices *= problem.window_count(item);
        for (size_t k = 0; k < problem.window_count(item); ++k) {
            if (!problem.whole_money && problem.window(item, k).offset != 0) return 0;
        }
    }
    return choices <= most ? choices : 0;
}

WindowChoice::WindowChoice(const Problem& problem, size_t number) : OwnedProblem(problem) {
    for (size_t item = 0; item < n; ++item) {
        const size_t count = problem.window_count(item);
        const Window window = problem.window(item, count > 1 ? number % count : 0);
        if (count > 1) number /= count;
        fixed_[item] += window.offset;
        add_cell({window.lower, window.upper, window.unit, 0});
    }
    publish();
}

}  // namespace coverpack
