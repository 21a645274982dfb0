#include "knapsack/core.hpp"

#include <tuple>

namespace coverpack::knapsack {
namespace {

struct Ranked {
    double rank;
    Item item;
    double base;
    size_t index;

    auto kind() const { return std::tie(rank, item.upper, item.lower, item.unit, item.fixed, base); }
    bool operator<(const Ranked& other) const {
        if (rank != other.rank) return rank < other.rank;
        return kind() != other.kind() ? kind() < other.kind() : index < other.index;
    }
};

}  // namespace

void KnapsackCore::share(const Batch& batch, int64_t quantity, std::vector<Change>& changes) const {
    COVERPACK_ASSERT(quantity >= 0 && quantity <= whole(batch.item.upper) * batch.copies);
    for (int64_t copy = 0; copy < batch.copies; ++copy) {
        const int64_t part = quantity / batch.copies + (copy < quantity % batch.copies);
        changes.push_back({items[batch.first + copy], static_cast<double>(part)});
    }
}

KnapsackCore build_core(const Problem& problem, const GreedyRelaxation& relaxation, std::vector<size_t> items,
                        double allowance, WorkCounter& effort) {
    std::sort(items.begin(), items.end(), effort.metered(std::less<>()));
    FillCurve curve = build_curve(problem, relaxation, items, allowance, effort);

    // Reduced costs rule out most states, if they are large enough. If not, it is mainly weight that does.
    double penalties = 0;
    for (const size_t index : items) penalties += relaxation.penalty[index];
    const bool by_size = 4 * penalties < allowance * items.size() && allowance < infinity;
    std::vector<Ranked> ranked;
    ranked.reserve(items.size());
    for (const size_t index : items) {
        const Item item = item_at(problem, index);
        const double size = std::max(1.0, item.supply_at(relaxation.price));
        const double rank = by_size ? -size : relaxation.penalty[index] / size;
        ranked.push_back({rank, item, relaxation.base[index], index});
        effort.spend(4);
    }
    std::sort(ranked.begin(), ranked.end(), effort.metered(std::less<>()));

    std::vector<Batch> batches;
    batches.reserve(ranked.size());
    for (size_t first = 0, end = 0; first < ranked.size();) {
        for (; end < ranked.size() && ranked[end].kind() == ranked[first].kind(); ++end)
            items[end] = ranked[end].index;
        for (size_t size = 1; first < end; size *= 2) {
            const size_t copies = std::min(size, end - first);
            batches.push_back({ranked[first].item, ranked[first].base, first, static_cast<int64_t>(copies)});
            first += copies;
        }
        effort.spend(4);
    }
    return {std::move(items), std::move(batches), std::move(curve)};
}

}  // namespace coverpack::knapsack
