#include "assignment/model.hpp"

#include <new>
#include <numeric>
#include <utility>

namespace coverpack::assignment {
namespace {

// Makes the lot a divisor of the quantity too.
void divide(int64_t& lot, double quantity) {
    if (lot != 1) lot = std::gcd(lot, static_cast<int64_t>(quantity));
}

// The room between a cell's bounds.
struct Room {
    double unit, size;
    size_t cell;
};

// Adds up to `amount` to the quantities, cheapest room first, and returns what it added.
// It halves the rooms around their median, which takes linear time where a sort would not.
Int128 pour(Room* first, Room* last, Int128 amount, std::vector<double>& quantities, WorkCounter& effort) {
    Int128 left = amount;
    while (first < last && left > 0) {
        Room* middle = first + (last - first) / 2;
        std::nth_element(first, middle, last, [](const Room& a, const Room& b) { return a.unit < b.unit; });
        effort.spend(4 * (last - first));
        Int128 cheaper = 0;
        for (const Room* room = first; room < middle; ++room) cheaper += whole(room->size);
        if (cheaper > left) {
            last = middle;
            continue;
        }
        for (; first <= middle; ++first) {
            const Int128 added = std::min(left, whole(first->size));
            quantities[first->cell] += static_cast<double>(static_cast<int64_t>(added));
            left -= added;
        }
    }
    return amount - left;
}

}  // namespace

Model::Model(const Problem& problem, const Incumbent& blank, WorkCounter& effort)
    : problem(problem),
      blank(blank),
      n(problem.n),
      m(problem.m),
      limits(n),
      demand(m),
      capacity(m),
      lots(m),
      memory(std::max(effort.monitor().memory_limit(), least_memory)) {
    if (n * m > std::numeric_limits<Index>::max() / 2) throw std::bad_alloc();
    for (size_t item = 0; item < n; ++item) {
        int64_t count = 0;
        double dearest = 0;
        for (size_t j = 0; j < m; ++j) {
            const Window cell = window(item, j);
            if (!usable(cell)) continue;
            ++count;
            capacity[j] += whole(cell.upper);
            divide(lots[j], cell.lower), divide(lots[j], cell.upper);
            dearest = std::max(dearest, std::abs(cell.offset) + std::abs(cell.unit) * cell.upper);
        }
        const int64_t most = std::min(count, problem.max_per_item[item]);
        possible &= problem.min_per_item[item] <= most;
        limits[item] = {static_cast<int>(std::min(most, problem.min_per_item[item])), static_cast<int>(most)};
        coupled |= most > 0 && limits[item].least < count && (limits[item].least > 0 || most < count);
        ceiling += dearest * static_cast<double>(most);
        effort.spend(m);
    }
    ceiling *= 1 + static_cast<double>(n + 4) * epsilon;
    for (size_t j = 0; j < m; ++j) {
        demand[j] = whole(problem.demand[j]);
        divide(lots[j], problem.demand[j]);
        if (problem.capacity[j] < infinity && whole(problem.capacity[j]) < capacity[j]) {
            capacity[j] = whole(problem.capacity[j]);
            divide(lots[j], problem.capacity[j]);
        }
        lots[j] = std::max<int64_t>(lots[j], 1);
        possible &= demand[j] <= capacity[j];
    }
}

void Model::offer(Switches switches, Incumbent& incumbent, WorkCounter& effort) const {
    std::vector<double> quantities(n * m);
    std::vector<std::vector<Room>> rooms(m);
    std::vector<Int128> totals(m);
    for (size_t item = 0, cell = 0; item < n; ++item) {
        for (size_t j = 0; j < m; ++j, ++cell) {
            if (!switches[cell]) continue;
            const Window on = window(item, j);
            quantities[cell] = on.lower;
            totals[j] += whole(on.lower);
            if (on.upper > on.lower) rooms[j].push_back({on.unit, on.upper - on.lower, cell});
        }
        effort.spend(m);
    }
    for (size_t j = 0; j < m; ++j) {
        Room *first = rooms[j].data(), *last = first + rooms[j].size();
        Room* costly = std::partition(first, last, [](const Room& room) { return room.unit < 0; });
        totals[j] += pour(first, costly, capacity[j] - totals[j], quantities, effort);
        totals[j] += pour(costly, last, demand[j] - totals[j], quantities, effort);
        if (totals[j] < demand[j] || totals[j] > capacity[j]) return;
    }
    Money cost;
    for (size_t cell = 0; cell < n * m; ++cell) {
        if (!switches[cell]) continue;
        cost.add(problem.fixed_cost(cell));
        cost.add(problem.unit_cost(cell), quantities[cell]);
        effort.spend(2);
    }
    incumbent.offer({std::move(switches), std::move(quantities)}, cost);
}

}  // namespace coverpack::assignment
