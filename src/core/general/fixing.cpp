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

// A child pays for its own move, after its parent has paid for leaving 0. A linked one can only be filled.
void limit_child(Box& box, uint32_t j, double room, const Matrix& matrix, const Simplex& simplex) {
    const uint32_t parent = matrix.parent[j];
    if (box.upper[parent] == 0) box.upper[j] = 0;
    if (box.upper[j] == 0) return;
    const double reduced = simplex.reduced()[j];
    if (simplex.lower()[parent] == 0) room = safe::upper_sum(room, -std::max(0.0, simplex.reduced()[parent]));
    if (reduced > 0 && !simplex.is_linked(j)) limit(box, j, reduced, room);
    if (reduced < 0 && simplex.is_linked(j) && reach_of(room, reduced) < 1) box.filled.push_back(j);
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

bool has_same_entries(const Matrix& matrix, uint32_t a, uint32_t b) {
    const auto left = matrix.columns[a], right = matrix.columns[b];
    return std::equal(
        left.begin(), left.end(), right.begin(), right.end(),
        [](const Element& x, const Element& y) { return x.index == y.index && x.value == y.value; });
}

// A quantity, with what sorts parallel ones together, the cheapest first.
struct Parallel {
    double sum, cost;
    uint32_t column;
};

Parallel as_parallel(uint32_t j, const Matrix& matrix) {
    double sum = 0;
    for (const auto& [row, value] : matrix.columns[j]) sum = 1.618 * sum + value * (row + 0.318);
    return {sum, nearest(matrix.program.columns[j].cost), j};
}

// Goes through parallel columns, away from where their reduced costs change sign. A child may not be free to
// move first, so it takes no room from those after it.
template <class Iterator>
void limit_in_turn(Box& box, Iterator first, Iterator stop, double sign, const Matrix& matrix,
                   const Simplex& simplex) {
    for (double room = simplex.room(); first != stop; ++first) {
        const uint32_t j = first->column;
        const double reduced = simplex.reduced()[j];
        if (sign * reduced <= 0) continue;
        if (matrix.parent[j] != none) {
            limit_child(box, j, room, matrix, simplex);
            continue;
        }
        const double price = std::abs(reduced) * (box.upper[j] - box.lower[j]);
        limit(box, j, reduced, room);
        room = safe::upper_sum(room, -price);
    }
}

void limit_parallel(Box& box, std::vector<Parallel> all, const Matrix& matrix, const Simplex& simplex) {
    const std::vector<Column>& columns = matrix.program.columns;
    std::sort(all.begin(), all.end(), [&](const Parallel& a, const Parallel& b) {
        if (a.sum != b.sum || a.cost != b.cost) return std::pair(a.sum, a.cost) < std::pair(b.sum, b.cost);
        const Money &left = columns[a.column].cost, &right = columns[b.column].cost;
        return left < right || (!(right < left) && a.column < b.column);
    });
    for (auto first = all.begin(), stop = first; first != all.end(); first = stop) {
        while (stop != all.end() && has_same_entries(matrix, first->column, stop->column)) ++stop;
        limit_in_turn(box, first, stop, 1, matrix, simplex);
        limit_in_turn(box, std::reverse_iterator(stop), std::reverse_iterator(first), -1, matrix, simplex);
    }
}

}  // namespace

Box fix_by_reduced_costs(const Matrix& matrix, const Simplex& simplex) {
    Box box = matrix.program.box();
    std::vector<Parallel> parallel;
    const auto may_take_turns = [&](uint32_t j) {
        return matrix.program.columns[j].is_quantity && matrix.children[j].size() == 0 &&
               safe::is_exact(matrix.largest[j]) && std::abs(simplex.reduced()[j]) <= simplex.room();
    };
    for (uint32_t j = 0; j < matrix.n; ++j) {
        if (matrix.parent[j] != none) continue;
        if (may_take_turns(j))
            parallel.push_back(as_parallel(j, matrix));
        else
            limit(box, j, simplex.reduced()[j], simplex.room());
    }
    const bool has_plain = !parallel.empty();
    for (const uint32_t j : matrix.linked) {
        if (has_plain && box.upper[matrix.parent[j]] > 0 && may_take_turns(j))
            parallel.push_back(as_parallel(j, matrix));
        else
            limit_child(box, j, simplex.room(), matrix, simplex);
    }
    limit_parallel(box, std::move(parallel), matrix, simplex);
    limit_by_cost(box, matrix.program, simplex.cutoff());
    return box;
}

}  // namespace coverpack::general
