#pragma once

#include <vector>

#include "base/assert.hpp"
#include "base/problem.hpp"
#include "base/safe.hpp"

namespace coverpack::selection {

struct Range {
    double least, most;

    // The end that binds at a price. Without an upper end, the price must not be negative.
    double binding_at(double price) const { return price < 0 ? most : least; }
};

// The windows of one dimension, laid out for passes over all items.
struct Column {
    std::vector<double> lower, upper, unit;  // each item's first window
    std::vector<double> offset;              // empty while all are 0
    std::vector<size_t> further_start;       // n + 1 positions in `further`; empty if there are none
    std::vector<Window> further;
    Range total{};

    size_t count(size_t item) const {
        return further_start.empty() ? 1 : 1 + further_start[item + 1] - further_start[item];
    }
    Window window(size_t item, size_t index = 0) const {
        if (index > 0) return further[further_start[item] + index - 1];
        return {lower[item], upper[item], unit[item], offset.empty() ? 0 : offset[item]};
    }
    void set_first(size_t item, const Window& window);
};

// A selection after presolve: costs to minimise, and only windows that are finite and usable.
struct Table {
    Table(size_t n, size_t m, bool several_windows);

    bool has_several_windows() const { return !columns[0].further_start.empty(); }
    size_t further_windows() const;

    size_t n, m;
    std::vector<double> fixed;
    std::vector<int8_t> forced;  // 1 on, -1 off, 0 free
    std::vector<Column> columns;
    Range count{};
    bool whole_money = true;
    bool impossible = false;  // presolve proved that there is no solution
    size_t removed_windows = 0;
    double floor = 0;    // no solution costs less
    double ceiling = 0;  // no solution costs more
};

// About one item in `ratio`, with the totals scaled to match: its prices estimate the whole table's.
Table sample(const Table& table, size_t ratio);

}  // namespace coverpack::selection
