#include "bids/copies.hpp"

namespace coverpack {
namespace {

constexpr double largest_number = 2e15;  // that a grid holds

bool can_bundle(const BidProblem& problem, const Item& item) {
    for (const uint32_t b : item.bids) {
        const Bid& bid = problem.bids[b];
        if (bid.pack != 1 || bid.line_cost != 0 || bid.windows.size() != 1) return false;
        const Window& window = problem.windows[bid.windows.first];
        if (window.offset != 0 || window.upper * item.max_count > largest_number) return false;
    }
    return std::abs(item.fixed) * item.max_count <= largest_number;
}

// Of 1, 2, 4... copies, and the rest.
size_t bundles_for(double copies) {
    return copies < 1 ? 0 : static_cast<size_t>(64 - __builtin_clzll(static_cast<uint64_t>(copies)));
}

}  // namespace

bool can_bundle(const BidProblem& problem) {
    return problem.rows.empty() && problem.tiers.empty() &&
           std::all_of(problem.items.begin(), problem.items.end(),
                       [&](const Item& item) { return can_bundle(problem, item); });
}

Bundles::Bundles(const BidProblem& counted) {
    problem.demand = counted.demand, problem.capacity = counted.capacity;
    problem.whole_money = counted.whole_money;
    size_t bundles = 0, bids = 0;
    for (uint32_t i = 0; i < counted.items.size(); ++i) {
        const Item& item = counted.items[i];
        const size_t count = (item.min_count > 0) + bundles_for(item.max_count - item.min_count);
        bids += count * item.bids.size(), bundles += count;
    }
    sources.resize(bundles), problem.items.resize(bundles);
    problem.bids.resize(bids), problem.windows.resize(bids);
    uint32_t bundle = 0, bid = 0;
    const auto add = [&](uint32_t i, double copies, bool is_required) {
        const uint32_t first = bid;
        for (const uint32_t b : counted.items[i].bids) {
            const Window& window = counted.windows[counted.bids[b].windows.first];
            problem.windows[bid] = {copies * window.lower, copies * window.upper, window.unit, 0};
            problem.bids[bid] = {bundle, counted.bids[b].dimension, 1, 0, {bid, bid + 1}};
            ++bid;
        }
        problem.items[bundle] = {copies * counted.items[i].fixed, is_required ? 1.0 : 0.0, 1, {first, bid}};
        sources[bundle++] = {i, copies};
    };
    for (uint32_t i = 0; i < counted.items.size(); ++i) {
        const Item& item = counted.items[i];
        if (item.min_count > 0) add(i, item.min_count, true);
        for (double copies = 1, left = item.max_count - item.min_count; left > 0; left -= copies, copies *= 2)
            add(i, std::min(copies, left), false);
    }
}

void Bundles::count_copies(const BidProblem& counted, Solution& solution) const {
    if (solution.selected.empty()) return;
    Solution total{std::vector<uint8_t>(counted.items.size()), std::vector<double>(counted.bids.size()),
                   std::vector<int64_t>(counted.items.size())};
    for (size_t bundle = 0; bundle < sources.size(); ++bundle) {
        if (!solution.selected[bundle]) continue;
        const auto [i, copies] = sources[bundle];
        total.selected[i] = true, total.counts[i] += static_cast<int64_t>(copies);
        uint32_t from = problem.items[bundle].bids.first;
        for (const uint32_t b : counted.items[i].bids) total.quantities[b] += solution.quantities[from++];
    }
    solution = std::move(total);
}

}  // namespace coverpack
