#include "schemes/uniform.hpp"

#include <algorithm>
#include <utility>

namespace coverpack::schemes {
namespace {

Int128 wide(double value) { return std::abs(value) < 0x1p62 ? whole(value) : static_cast<Int128>(value); }

// Calls report(k, the sum of the `count` least of the first count + k costs) for each k below `steps`.
template <class Cost, class Report>
void running_sums(size_t count, size_t steps, Cost cost, Report report, Monitor& monitor) {
    if (count == 0) return;
    std::vector<Int128> heap(count);
    Int128 sum = 0;
    for (size_t k = 0; k < count; ++k) sum += heap[k] = cost(k);
    std::make_heap(heap.begin(), heap.end());
    for (size_t k = 0; k < steps; ++k) {
        if (k % 4096 == 0 && monitor.should_stop()) return;
        report(k, sum);
        const Int128 next = cost(count + k);
        if (next >= heap.front()) continue;
        sum += next - heap.front();
        std::pop_heap(heap.begin(), heap.end());
        heap.back() = next;
        std::push_heap(heap.begin(), heap.end());
    }
}

}  // namespace

Int128 UniformItems::cost(size_t item, int64_t quantity) const {
    if (fixed[item] + unit[item] * quantity > 0x1p120) return ceiling;
    return std::min(wide(fixed[item]) + wide(unit[item]) * quantity, ceiling);
}

UniformSplit::UniformSplit(const UniformItems& items, size_t at_lower, size_t at_upper, Monitor& monitor)
    : items_(items), at_lower_(at_lower), at_upper_(at_upper), others_(items.n - at_lower - at_upper) {
    const size_t pivots = others_.size();
    running_sums(
        at_lower, pivots, [&](size_t k) { return items.cost(k, items.lower); },
        [&](size_t k, Int128 sum) { others_[k] += sum; }, monitor);
    running_sums(
        at_upper, pivots, [&](size_t k) { return items.cost(items.n - 1 - k, items.upper); },
        [&](size_t k, Int128 sum) { others_[pivots - 1 - k] += sum; }, monitor);
}

size_t UniformSplit::best_pivot(int64_t quantity) const {
    std::pair<Int128, size_t> best{total(at_lower_, quantity), at_lower_};
    for (size_t pivot = at_lower_ + 1; pivot < items_.n - at_upper_; ++pivot) {
        best = std::min(best, {total(pivot, quantity), pivot});
    }
    return best.second;
}

std::vector<uint8_t> UniformSplit::selected(int64_t quantity) const {
    std::vector<uint8_t> selected(items_.n);
    const auto select_cheapest = [&](size_t count, size_t first, size_t last, int64_t each) {
        std::vector<std::pair<Int128, size_t>> costs;
        costs.reserve(last - first);
        for (size_t item = first; item < last; ++item) costs.emplace_back(items_.cost(item, each), item);
        std::nth_element(costs.begin(), costs.begin() + count, costs.end());
        for (size_t k = 0; k < count; ++k) selected[costs[k].second] = 1;
    };
    const size_t pivot = best_pivot(quantity);
    selected[pivot] = 1;
    select_cheapest(at_lower_, 0, pivot, items_.lower);
    select_cheapest(at_upper_, pivot + 1, items_.n, items_.upper);
    return selected;
}

}  // namespace coverpack::schemes
