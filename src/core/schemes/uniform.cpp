#include "schemes/uniform.hpp"

#include <algorithm>
#include <queue>
#include <utility>

namespace coverpack::schemes {
namespace {

Int128 wide(double value) { return std::abs(value) < 0x1p62 ? whole(value) : static_cast<Int128>(value); }

// For each k below `steps`, the sum of the `count` least of the first count + k costs.
template <class Cost>
std::vector<Int128> running_sums(size_t count, size_t steps, Cost cost, Monitor& monitor) {
    std::vector<Int128> sums(steps), first(count);
    Int128 sum = 0;
    for (size_t k = 0; k < count; ++k) sum += first[k] = cost(k);
    std::priority_queue least(std::less<>(), std::move(first));
    for (size_t k = 0; k < steps && count > 0; ++k) {
        if (k % 4096 == 0 && monitor.should_stop()) break;
        sums[k] = sum;
        const Int128 next = cost(count + k);
        if (next >= least.top()) continue;
        sum += next - least.top();
        least.pop();
        least.push(next);
    }
    return sums;
}

}  // namespace

Int128 UniformItems::cost(size_t item, int64_t quantity) const {
    if (fixed[item] + unit[item] * quantity > 0x1p120) return ceiling;
    return std::min(wide(fixed[item]) + wide(unit[item]) * quantity, ceiling);
}

UniformSplit split_uniform(const UniformItems& items, size_t at_lower, size_t at_upper, int64_t quantity,
                           Int128 cutoff, Monitor& monitor) {
    const size_t n = items.n, pivots = n - at_lower - at_upper;
    const auto before =
        running_sums(at_lower, pivots, [&](size_t k) { return items.cost(k, items.lower); }, monitor);
    const auto after =
        running_sums(at_upper, pivots, [&](size_t k) { return items.cost(n - 1 - k, items.upper); }, monitor);
    const auto best_pivot = [&](int64_t supplied) {
        std::pair<Int128, size_t> best;
        for (size_t k = 0; k < pivots; ++k) {
            const Int128 cost = before[k] + items.cost(at_lower + k, supplied) + after[pivots - 1 - k];
            if (k == 0 || cost < best.first) best = {cost, at_lower + k};
        }
        return best;
    };
    UniformSplit split{best_pivot(items.lower).first, best_pivot(items.upper).first, {}};
    const auto [cost, pivot] = best_pivot(quantity);
    if (cost >= cutoff) return split;

    const auto select_cheapest = [&](size_t count, size_t first, size_t last, int64_t each) {
        std::vector<std::pair<Int128, size_t>> costs;
        costs.reserve(last - first);
        for (size_t item = first; item < last; ++item) costs.emplace_back(items.cost(item, each), item);
        std::nth_element(costs.begin(), costs.begin() + count, costs.end());
        for (size_t k = 0; k < count; ++k) split.selected[costs[k].second] = 1;
    };
    split.selected.resize(n);
    split.selected[pivot] = 1;
    select_cheapest(at_lower, 0, pivot, items.lower);
    select_cheapest(at_upper, pivot + 1, n, items.upper);
    return split;
}

}  // namespace coverpack::schemes
