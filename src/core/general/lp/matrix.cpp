#include "general/lp/matrix.hpp"

#include "base/random.hpp"
#include "base/safe.hpp"

namespace coverpack::general {

Matrix::Matrix(Program exact, double play)
    : program(std::move(exact)),
      n(program.columns.size()),
      m(program.rows.size()),
      padded_n(2 * padded(n / 2 + 1)) {
    rows = Lists<Element>(m, [&](auto add) {
        for (size_t r = 0; r < m; ++r) {
            for (const uint32_t k : program.rows[r].entries)
                add(r, {program.entries[k].column, nearest(program.entries[k].value)});
        }
    });
    columns = Lists<Element>(n, [&](auto add) {
        for (uint32_t r = 0; r < m; ++r) {
            for (const auto& [j, value] : rows[r]) add(j, {r, value});
        }
    });
    parent.reserve(n);
    for (uint32_t j = 0; j < n; ++j) {
        parent.push_back(program.columns[j].parent);
        if (parent[j] != none) linked.push_back(j);
    }
    children = Lists<uint32_t>(n, [&](auto add) {
        for (const uint32_t j : linked) add(parent[j], j);
    });
    take_costs(play);
    largest.assign(n, 1);
    for (auto* list : {&at_least, &at_most, &typical, &row_size}) list->reserve(m);
    is_logical.reserve(m), dense_start.reserve(m);
    for (size_t r = 0; r < m; ++r) take_row(r);
    logical_rows = Lists<uint32_t>(n, [&](auto add) {
        for (uint32_t r = 0; r < m; ++r) {
            if (!is_logical[r]) continue;
            for (const Element& element : rows[r]) add(element.index, r);
        }
    });
}

void Matrix::take_costs(double play) {
    Random random;
    cost.resize(padded_n);
    for (size_t j = 0; j < n; ++j) {
        const Column& column = program.columns[j];
        const double given = nearest(column.cost), share = play / (static_cast<double>(n) * column.upper);
        cost[j] = given + share * (0.1 + 0.9 * random.fraction());
        cost_size += (std::abs(cost[j]) + share) * column.upper;
    }
    perturbation = safe::upper(play, 8);
}

void Matrix::take_row(size_t row) {
    const Constraint& given = program.rows[row];
    at_least.push_back(given.at_least == -endless ? -infinity : nearest(given.at_least));
    at_most.push_back(given.at_most == endless ? infinity : nearest(given.at_most));
    double size = 0, squares = 0;
    bool is_plain = true;
    for (const auto& [j, value] : rows[row]) {
        const Column& column = program.columns[j];
        const double effect = value * (column.parent != none ? column.width : 1);
        size += std::abs(value) * column.upper;
        double& most = largest[column.parent != none ? column.parent : j];
        most = std::max(most, std::abs(effect)), largest[j] = std::max(largest[j], std::abs(value));
        is_plain &= std::abs(value) == 1 && !column.is_quantity;
        squares += effect * effect;
    }
    // A limit that can bind is no larger than the terms.
    row_size.push_back(2 * size);
    is_logical.push_back(is_plain && safe::is_exact(2 * size));
    typical.push_back(std::sqrt(squares / static_cast<double>(rows[row].size())));
    const bool is_dense = 6 * rows[row].size() > n;
    dense_start.push_back(is_dense ? dense.size() : ~size_t{0});
    if (!is_dense) return;
    dense.resize(dense.size() + padded_n);
    for (const auto& [j, value] : rows[row]) dense[dense_start[row] + j] = value;
}

}  // namespace coverpack::general
