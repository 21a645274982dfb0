#include "lp/fill.hpp"

namespace coverpack::lp {
namespace {

struct Room {
    double unit_cost, size;
    size_t cell;
};

// Hands out up to `amount` to the cheapest rooms, and returns what they took.
// A sum of sizes is exact up to 2^53, and above that it is more than any finite amount.
double hand_out(double amount, Room* first, Room* last, std::vector<double>& quantities) {
    double given = 0;
    while (given < amount && first != last) {
        Room* middle = first + (last - first - 1) / 2;
        std::nth_element(first, middle, last, [](auto& a, auto& b) { return a.unit_cost < b.unit_cost; });
        double cheaper = 0;
        for (const Room* room = first; room != middle; ++room) cheaper += room->size;
        if (cheaper >= amount - given) {
            last = middle;
            continue;
        }
        for (; first <= middle; ++first) {
            const double more = std::min(first->size, amount - given);
            quantities[first->cell] += more;
            given += more;
        }
    }
    return given;
}

}  // namespace

std::vector<double> fill(const Problem& problem, const uint8_t* selected) {
    std::vector<double> quantities(problem.n * problem.m);
    std::vector<Room> rooms;
    for (size_t j = 0; j < problem.m; ++j) {
        double total = 0;
        rooms.clear();
        for (size_t item = 0, cell = j; item < problem.n; ++item, cell += problem.m) {
            if (!selected[problem.is_assignment() ? cell : item]) continue;
            const Window window = problem.useful_window(cell, j);
            total += quantities[cell] = window.lower;
            if (window.upper > window.lower)
                rooms.push_back({window.unit, window.upper - window.lower, cell});
        }
        Room *first = rooms.data(), *last = first + rooms.size();
        Room* costly = std::partition(first, last, [](const Room& room) { return room.unit_cost < 0; });
        total += hand_out(problem.capacity[j] - total, first, costly, quantities);
        hand_out(problem.demand[j] - total, costly, last, quantities);
    }
    return quantities;
}

}  // namespace coverpack::lp
