#include "general/fixing.hpp"

#include "base/safe.hpp"

namespace coverpack::general {
namespace {

// How far a column can move within the room.
double reach_of(double room, double reduced) { return std::floor(safe::upper(room / std::abs(reduced), 2)); }

void limit(Box& box, uint32_t j, double reduced, double room) {
    if (reduced == 0) return;
    const double reach = room < 0 ? 0 : reach_of(room, reduced);
    if (reach >= box.upper[j] - box.lower[j]) return;
    reduced > 0 ? box.upper[j] = box.lower[j] + reach : box.lower[j] = box.upper[j] - reach;
}

// A child that is not linked to its parent pays for its own rise, after its parent has paid for leaving 0.
void limit_child(Box& box, uint32_t j, const Matrix& matrix, const Simplex& simplex) {
    const uint32_t parent = matrix.parent[j];
    const double entry = box.lower[parent] == 0 ? std::max(0.0, simplex.reduced()[parent]) : 0;
    if (simplex.reduced()[j] > 0 && !simplex.is_linked(j))
        limit(box, j, simplex.reduced()[j], safe::upper_sum(simplex.room(), -entry));
}

// The same at prices of 0. It ends the ranges that nothing but their cost bounds.
void limit_by_cost(Box& box, const Program& program, double cutoff) {
    safe::Sum least;
    for (const Column& column : program.columns) {
        const double cost = nearest(column.cost);
        least.add(std::min(cost * column.lower, cost * column.upper));
    }
    const double room = safe::upper(safe::upper_sum(cutoff, -least.lower()), 2);
    for (uint32_t j = 0; j < program.columns.size(); ++j) {
        const double cost = nearest(program.columns[j].cost);
        if (cost > 0 && cost * box.upper[j] > room)
            box.upper[j] = std::min(box.upper[j], program.columns[j].lower + reach_of(room, cost));
    }
}

// Orders columns by their entries; 0 if those are the same.
int compare_entries(const Matrix& matrix, uint32_t a, uint32_t b) {
    const auto left = matrix.columns[a], right = matrix.columns[b];
    if (left.size() != right.size()) return left.size() < right.size() ? -1 : 1;
    for (size_t k = 0; k < left.size(); ++k) {
        const std::pair x(left.first[k].index, left.first[k].value),
            y(right.first[k].index, right.first[k].value);
        if (x != y) return x < y ? -1 : 1;
    }
    return 0;
}

// Goes through parallel columns, away from where their reduced costs change sign.
template <class Iterator>
void limit_in_turn(Box& box, Iterator first, Iterator stop, double sign, const Simplex& simplex) {
    for (double room = simplex.room(); first != stop; ++first) {
        const uint32_t j = *first;
        const double reduced = simplex.reduced()[j];
        if (sign * reduced <= 0) continue;
        const double price = std::abs(reduced) * (box.upper[j] - box.lower[j]);
        limit(box, j, reduced, room);
        room = safe::upper_sum(room, -price);
    }
}

void limit_parallel(Box& box, std::vector<uint32_t> plain, const Matrix& matrix, const Simplex& simplex) {
    const std::vector<Column>& columns = matrix.program.columns;
    std::sort(plain.begin(), plain.end(), [&](uint32_t a, uint32_t b) {
        if (const int order = compare_entries(matrix, a, b)) return order < 0;
        return columns[a].cost < columns[b].cost || (!(columns[b].cost < columns[a].cost) && a < b);
    });
    for (auto first = plain.begin(), stop = first; first != plain.end(); first = stop) {
        while (stop != plain.end() && compare_entries(matrix, *first, *stop) == 0) ++stop;
        limit_in_turn(box, first, stop, 1, simplex);
        limit_in_turn(box, std::reverse_iterator(stop), std::reverse_iterator(first), -1, simplex);
    }
}

}  // namespace

Box fix_by_reduced_costs(const Matrix& matrix, const Simplex& simplex) {
    Box box = matrix.program.box();
    std::vector<uint32_t> plain;
    for (const uint32_t j : matrix.linked) limit_child(box, j, matrix, simplex);
    for (uint32_t j = 0; j < matrix.n; ++j) {
        if (matrix.parent[j] != none) continue;
        if (matrix.program.columns[j].is_quantity && matrix.children[j].size() == 0 &&
            safe::is_exact(matrix.largest[j]) && std::abs(simplex.reduced()[j]) <= simplex.room()) {
            plain.push_back(j);
        } else {
            limit(box, j, simplex.reduced()[j], simplex.room());
        }
    }
    limit_parallel(box, std::move(plain), matrix, simplex);
    limit_by_cost(box, matrix.program, simplex.cutoff());
    for (const uint32_t j : matrix.linked) {
        if (box.upper[matrix.parent[j]] == 0) box.upper[j] = 0;
    }
    return box;
}

}  // namespace coverpack::general
