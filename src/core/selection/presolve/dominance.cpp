#include "selection/presolve/dominance.hpp"

#include <numeric>
#include <tuple>

#include "base/statistics.hpp"

namespace coverpack::selection {
namespace {

// Each item is compared with this many successors, which keeps the work linear.
constexpr size_t neighbours = 64;

bool same_windows(const Column& column, size_t a, size_t b) {
    if (column.count(a) != column.count(b)) return false;
    for (size_t k = 0; k < column.count(a); ++k) {
        const Window x = column.window(a, k), y = column.window(b, k);
        if (std::tie(x.lower, x.upper, x.unit, x.offset) != std::tie(y.lower, y.upper, y.unit, y.offset))
            return false;
    }
    return true;
}

// Whether `a` can match any quantity of `b`, or miss it on a side that the total does not limit.
bool can_match(const Column& column, size_t a, size_t b) {
    if (column.count(a) > 1 || column.count(b) > 1) return same_windows(column, a, b);
    return (column.upper[a] >= column.upper[b] || column.total.least == 0) &&
           (column.lower[a] <= column.lower[b] || column.total.most == infinity);
}

// The most that it can cost to put `a` in the place of `b`. The difference is linear between window ends.
Money worst_extra(const Window& a, const Window& b) {
    const auto extra_at = [&](double end) {
        const double quantity = std::clamp(end, b.lower, b.upper);
        Money extra = a.value_at(std::clamp(quantity, a.lower, a.upper));
        extra.add(-b.unit, quantity);
        extra.add(-b.offset);
        return extra;
    };
    return std::max({extra_at(b.lower), extra_at(b.upper), extra_at(a.lower), extra_at(a.upper)});
}

bool dominates(const Table& table, size_t a, size_t b) {
    for (const Column& column : table.columns) {
        if (!can_match(column, a, b)) return false;
    }
    Money extra;
    extra.add(table.fixed[a]);
    extra.add(-table.fixed[b]);
    for (const Column& column : table.columns) {
        if (!same_windows(column, a, b)) extra += worst_extra(column.window(a), column.window(b));
    }
    return !(Money{} < extra);
}

}  // namespace

Dominance find_dominance(const Table& table, const Branch& branch, const std::vector<uint32_t>& items,
                         Monitor& monitor) {
    // Among equals, those that the search frees first are the first to change sides.
    const auto rank = [&](uint32_t place) {
        const double reduced = branch.reduced[items[place]];
        return std::pair(reduced, (reduced < 0 ? -1 : 1) * static_cast<int64_t>(items[place]));
    };
    std::vector<uint32_t> order(items.size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [&](uint32_t a, uint32_t b) { return rank(a) < rank(b); });
    Dominance found{std::vector<std::vector<uint32_t>>(items.size()),
                    std::vector<std::vector<uint32_t>>(items.size())};
    if (!starts(Method::dominance, monitor)) return found;
    for (size_t first = 0; first < order.size() && !(first % 16 == 15 && monitor.should_stop()); ++first) {
        for (size_t second = first + 1; second < std::min(order.size(), first + neighbours); ++second) {
            const uint32_t a = order[first], b = order[second];
            if (!dominates(table, items[a], items[b])) continue;
            found.worse[a].push_back(b);
            found.better[b].push_back(a);
            // The rest follows through a twin.
            if (rank(a).first == rank(b).first && dominates(table, items[b], items[a])) break;
        }
    }
    return found;
}

}  // namespace coverpack::selection
