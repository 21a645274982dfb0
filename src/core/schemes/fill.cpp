#include "schemes/fill.hpp"

namespace coverpack::schemes {
namespace {

struct Room {
    double unit_cost, size;
    size_t cell;
};

// Hands out an amount to the cheapest rooms, halving the range at its median price instead of sorting.
// A sum of sizes is exact up to 2^53, and above that it is more than any finite amount.
void hand_out(double amount, std::vector<Room>& rooms, std::vector<double>& quantities) {
    auto first = rooms.begin(), last = rooms.end();
    while (amount > 0 && first != last) {
        const auto middle = first + (last - first - 1) / 2;
        std::nth_element(first, middle, last, [](auto& a, auto& b) { return a.unit_cost < b.unit_cost; });
        double cheaper = 0;
        for (auto room = first; room != middle; ++room) cheaper += room->size;
        if (cheaper >= amount) {
            last = middle;
            continue;
        }
        for (; first <= middle; ++first) {
            const double more = std::min(first->size, amount);
            quantities[first->cell] += more;
            amount -= more;
        }
    }
}

}  // namespace

std::vector<double> fill(const Problem& problem, const uint8_t* selected) {
    std::vector<double> quantities(problem.n * problem.m);
    std::vector<Room> rooms;
    for (size_t j = 0; j < problem.m; ++j) {
        double amount = problem.sign > 0 ? problem.demand[j] : problem.capacity[j];
        rooms.clear();
        for (size_t item = 0, cell = j; item < problem.n; ++item, cell += problem.m) {
            if (!selected[problem.is_assignment() ? cell : item]) continue;
            const Window window = problem.useful_window(cell, j);
            quantities[cell] = window.lower;
            amount -= window.lower;
            if (window.upper > window.lower)
                rooms.push_back({window.unit, window.upper - window.lower, cell});
        }
        hand_out(amount, rooms, quantities);
    }
    return quantities;
}

}  // namespace coverpack::schemes
