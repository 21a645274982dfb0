#include "selection/bounds/lagrangian.hpp"

#include <utility>

#include "base/vectorised.hpp"

namespace coverpack::selection {
namespace {

constexpr size_t block = 256;

// Adds one dimension's share to h, and its size to the measure of rounding.
void add_column(const Column& column, double price, size_t first, size_t count, double* reduced,
                double* size) {
    if (column.offset.empty() && column.further.empty()) {
        const double *lower = &column.lower[first], *upper = &column.upper[first],
                     *unit = &column.unit[first];
#pragma omp simd
        for (size_t k = 0; k < count; ++k) {
            const double margin = unit[k] - price, share = std::min(margin * lower[k], margin * upper[k]);
            reduced[k] += share;
            size[k] += std::abs(share);
        }
        return;
    }
    for (size_t k = 0; k < count; ++k) {
        double share = infinity;
        for (size_t w = 0; w < column.count(first + k); ++w) {
            const Window window = column.window(first + k, w);
            share = std::min(share, reduced_cost(window, price) - rounding_of(window, price));
        }
        reduced[k] += share;
        size[k] += std::abs(share);
    }
}

// Sets h for a block of items and returns their part of L, rounded down.
COVERPACK_VECTORISED double price_block(const Table& table, const double* prices, size_t first,
                                        double* reduced) {
    const size_t count = std::min(block, table.n - first);
    double size[block];
    for (size_t k = 0; k < count; ++k) {
        reduced[k] = table.fixed[first + k] - prices[table.m];
        size[k] = std::abs(reduced[k]);
    }
    for (size_t j = 0; j < table.m; ++j) add_column(table.columns[j], prices[j], first, count, reduced, size);
    const auto operations = static_cast<double>(table.m + 4);
    const int8_t* forced = &table.forced[first];
    double sum = 0, total_size = 0;
#pragma omp simd reduction(+ : sum, total_size)
    for (size_t k = 0; k < count; ++k) {
        const double low = safe::lower(reduced[k], size[k], operations), side = forced[k];
        const double part = side == 0 ? std::min(low, 0.0) : side > 0 ? low : 0.0;
        reduced[k] = side == 0 ? low : side > 0 ? -infinity : infinity;
        sum += part;
        total_size += std::abs(part);
    }
    return safe::lower(sum, total_size, static_cast<double>(count));
}

}  // namespace

std::shared_ptr<Branch> evaluate(const Table& table, Range count, std::vector<double> prices) {
    safe::PreciseSum bound;
    for (size_t j = 0; j <= table.m; ++j) {
        const Range total = j < table.m ? table.columns[j].total : count;
        if (total.most == infinity) prices[j] = std::max(prices[j], 0.0);
        bound.add_product(prices[j], total.binding_at(prices[j]));
    }
    std::vector<double> reduced(table.n);
    for (size_t first = 0; first < table.n; first += block)
        bound.add(price_block(table, prices.data(), first, &reduced[first]));
    return std::make_shared<Branch>(Branch{count, std::move(prices), std::move(reduced), bound.lower()});
}

std::vector<uint32_t> nearest_items(const Branch& branch, size_t most, double reach) {
    std::vector<std::pair<double, uint32_t>> near;
    const auto keep_nearest = [&] {
        std::nth_element(near.begin(), near.begin() + (most - 1), near.end());
        near.resize(most);
        reach = safe::below(near.back().first);
    };
    reach = std::min(reach, std::numeric_limits<double>::max());
    for (size_t item = 0; item < branch.reduced.size(); ++item) {
        const double distance = std::abs(branch.reduced[item]);
        if (!(distance <= reach)) continue;
        near.emplace_back(distance, static_cast<uint32_t>(item));
        if (near.size() >= 2 * most + 64) keep_nearest();
    }
    if (near.size() > most) keep_nearest();
    std::sort(near.begin(), near.end());
    std::vector<uint32_t> items(near.size());
    for (size_t k = 0; k < near.size(); ++k) items[k] = near[k].second;
    return items;
}

}  // namespace coverpack::selection
