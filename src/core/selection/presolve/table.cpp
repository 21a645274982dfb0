#include "selection/presolve/table.hpp"

#include <numeric>

namespace coverpack::selection {

void Column::set_first(size_t item, const Window& window) {
    lower[item] = window.lower;
    upper[item] = window.upper;
    unit[item] = window.unit;
    if (window.offset == 0) return;
    offset.resize(lower.size());
    offset[item] = window.offset;
}

Table::Table(size_t n, size_t m, bool several_windows) : n(n), m(m), fixed(n), forced(n), columns(m) {
    for (Column& column : columns) {
        for (auto* values : {&column.lower, &column.upper, &column.unit}) values->resize(n);
        if (several_windows) column.further_start.resize(n + 1);
    }
}

size_t Table::further_windows() const {
    size_t count = 0;
    for (const Column& column : columns) count += column.further.size();
    return count;
}

Table sample(const Table& table, size_t ratio) {
    Table part(table.n / ratio, table.m, table.has_several_windows());
    part.whole_money = table.whole_money;
    part.ceiling = table.ceiling;
    const double share = static_cast<double>(part.n) / static_cast<double>(table.n);
    const auto scaled = [](Range range, double by) {
        return Range{std::floor(range.least * by),
                     range.most < infinity ? std::ceil(range.most * by) : infinity};
    };
    // One item of each run of `ratio`, at a scrambled place, so that neither order nor period misleads.
    const auto pick = [&](size_t k) { return k * ratio + (k * 0x9E3779B97F4A7C15u >> 40) % ratio; };
    part.count = scaled(table.count, share);
    for (size_t k = 0; k < part.n; ++k)
        part.fixed[k] = table.fixed[pick(k)], part.forced[k] = table.forced[pick(k)];
    for (size_t j = 0; j < part.m; ++j) {
        const Column& source = table.columns[j];
        Column& column = part.columns[j];
        for (size_t k = 0; k < part.n; ++k) {
            column.set_first(k, source.window(pick(k)));
            for (size_t w = 1; w < source.count(pick(k)); ++w)
                column.further.push_back(source.window(pick(k), w));
            if (!column.further_start.empty()) column.further_start[k + 1] = column.further.size();
        }
        // Scaling by the sample's own share of the quantities takes out much of its luck.
        const double all = std::reduce(source.upper.begin(), source.upper.end()),
                     taken = std::reduce(column.upper.begin(), column.upper.end());
        column.total = scaled(source.total, all > 0 && !part.has_several_windows() ? taken / all : share);
    }
    return part;
}

}  // namespace coverpack::selection
