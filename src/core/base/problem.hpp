#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/money.hpp"

namespace coverpack {

// A range of quantities that a cell may supply, at the value offset + unit * quantity.
struct Window {
    double lower, upper, unit, offset;

    Money value_at(double quantity) const {
        Money value;
        value.add(unit, quantity);
        if (offset != 0) value.add(offset);
        return value;
    }
};

// A view of a problem on its grid. Every quantity is a whole number of at most 2^53, held in a double;
// only `upper` and `capacity` may be infinite. Cell arrays are item-major: cell = item * m + dimension.
// A window with lower > upper cannot be used. The accessors turn profits into costs: engines minimise.
struct Problem {
    size_t n = 0, m = 0;
    const double* lower = nullptr;
    const double* upper = nullptr;
    const double* unit = nullptr;
    const double* fixed = nullptr;     // one an item; one a cell in an assignment
    const double* demand = nullptr;    // 0 where there is none
    const double* capacity = nullptr;  // infinite where there is none
    double sign = 1;                   // -1 when the values are profits
    bool whole_money = true;           // all values are whole, so optimality is proved exactly

    // Selection only.
    size_t min_selected = 0, max_selected = 0;
    const int8_t* forced = nullptr;         // 1 required, -1 excluded, 0 free; null if all are free
    const int64_t* window_start = nullptr;  // n * m + 1 positions in `windows`, which then replace
    const Window* windows = nullptr;        // lower, upper and unit; each cell's rise by `lower`

    // Assignment only.
    const int64_t* min_per_item = nullptr;
    const int64_t* max_per_item = nullptr;

    bool is_assignment() const { return min_per_item != nullptr; }
    size_t switches() const { return is_assignment() ? n * m : n; }
    bool limits_count() const { return min_selected > 0 || max_selected < n; }
    bool required(size_t item) const { return forced && forced[item] > 0; }
    bool excluded(size_t item) const { return forced && forced[item] < 0; }

    double unit_cost(size_t cell) const { return sign * unit[cell]; }
    double fixed_cost(size_t index) const { return sign * fixed[index]; }

    size_t window_count(size_t cell) const {
        return windows ? static_cast<size_t>(window_start[cell + 1] - window_start[cell]) : 1;
    }

    // A cell's window, as costs.
    Window window(size_t cell, size_t index = 0) const {
        if (!windows) return {lower[cell], upper[cell], unit_cost(cell), 0};
        const Window& given = windows[window_start[cell] + index];
        return {given.lower, given.upper, sign * given.unit, sign * given.offset};
    }

    // The same window cut to what some optimum needs. It is finite, or else its item is ruled out.
    Window useful_window(size_t cell, size_t dimension, size_t index = 0) const {
        Window cut = window(cell, index);
        cut.upper = std::min(cut.upper, capacity[dimension]);
        if (cut.unit >= 0) cut.upper = std::min(cut.upper, std::max(cut.lower, demand[dimension]));
        return cut;
    }
};

struct Solution {
    std::vector<uint8_t> selected;   // one a switch
    std::vector<double> quantities;  // one a cell
    std::vector<int64_t> counts{};   // how often each switch is taken; empty if at most once
};

}  // namespace coverpack
