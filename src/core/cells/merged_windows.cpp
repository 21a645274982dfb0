#include "cells/merged_windows.hpp"

namespace coverpack {
namespace {

bool is_no_dearer_at(double quantity, const Window& a, const Window& b) {
    return quantity == infinity ? a.unit <= b.unit : !(b.value_at(quantity) < a.value_at(quantity));
}

bool covers(const Window& a, const Window& b) {
    return a.lower <= b.lower && b.upper <= a.upper && is_no_dearer_at(b.lower, a, b) &&
           is_no_dearer_at(b.upper, a, b);
}

// Widens `a` to hold `b`, if that changes no quantity's cost.
bool absorb(Window& a, const Window& b) {
    if (b.lower > a.upper + 1 || a.lower > b.upper + 1) return false;
    if (covers(a, b)) return true;
    if (a.offset != b.offset || (a.unit != b.unit && b.upper > 0)) return false;
    a.lower = std::min(a.lower, b.lower), a.upper = std::max(a.upper, b.upper);
    return true;
}

// The windows come by rising `lower`, and so does the result.
void merge(const Problem& problem, size_t cell, std::vector<Window>& kept) {
    kept.clear();
    for (size_t k = 0; k < problem.window_count(cell); ++k) {
        Window window = problem.window(cell, k);
        if (window.lower > window.upper) continue;
        while (!kept.empty() && absorb(window, kept.back())) kept.pop_back();
        if (kept.empty() || !absorb(kept.back(), window)) kept.push_back(window);
    }
}

}  // namespace

bool MergedWindows::helps(const Problem& problem) {
    std::vector<Window> kept;
    for (size_t cell = 0; problem.windows && cell < problem.n * problem.m; ++cell) {
        if (problem.window_count(cell) < 2) continue;
        merge(problem, cell, kept);
        if (kept.size() < problem.window_count(cell)) return true;
    }
    return false;
}

MergedWindows::MergedWindows(const Problem& problem) : OwnedProblem(problem) {
    std::vector<Window> kept;
    for (size_t cell = 0; cell < n * m; ++cell) {
        if (problem.window_count(cell) == 1) {
            add_cell(problem.window(cell));
            continue;
        }
        merge(problem, cell, kept);
        add_cell(kept.data(), kept.data() + kept.size());
        removed += problem.window_count(cell) - kept.size();
    }
    publish();
}

}  // namespace coverpack
