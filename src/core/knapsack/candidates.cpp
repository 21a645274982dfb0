#include "knapsack/candidates.hpp"

#include <array>

#include "base/safe.hpp"
#include "base/settings.hpp"
#include "base/vectorised.hpp"

namespace coverpack::knapsack {
namespace {

// Marks the items whose penalty is below the limit for their switch.
COVERPACK_VECTORISED Marks below(const GreedyRelaxation& relaxation, size_t start, size_t end, double if_off,
                                 double if_on) {
    const size_t size = std::min(block_size, end - start);
    const double *base = &relaxation.base[start], *penalty = &relaxation.penalty[start];
    Marks marks = 0;
#pragma omp simd reduction(| : marks)
    for (size_t k = 0; k < size; ++k) marks |= Marks(penalty[k] < (base[k] > 0 ? if_on : if_off)) << k;
    return marks;
}

}  // namespace

std::vector<size_t> nearest_items(const Problem& problem, const GreedyRelaxation& relaxation, size_t count,
                                  WorkCounter& effort) {
    std::array<std::vector<Candidate>, 2> best;  // off and on, by rising penalty
    const auto nearer = [](const Candidate& a, const Candidate& b) { return a.penalty < b.penalty; };
    for (auto& side : best) side.assign(count, {0, infinity});
    for (size_t start = 0; start < problem.n; start += block_size) {
        const Marks marks =
            below(relaxation, start, problem.n, best[0].back().penalty, best[1].back().penalty);
        for_each_bit(marks, [&](size_t k) {
            const Candidate found{start + k, relaxation.penalty[start + k]};
            auto& side = best[relaxation.base[found.item] > 0];
            if (found.penalty >= side.back().penalty) return;
            side.pop_back();
            side.insert(std::upper_bound(side.begin(), side.end(), found, nearer), found);
        });
        effort.spend(block_size / 8);
    }
    std::vector<size_t> items;
    items.reserve(2 * count);
    for (const auto& side : best) {
        for (const Candidate& candidate : side) {
            if (candidate.penalty < infinity) items.push_back(candidate.item);
        }
    }
    return items;
}

std::vector<Candidate> list_candidates(const Problem& problem, const GreedyRelaxation& relaxation,
                                       double allowance, WorkCounter& effort) {
    const double limit = safe::above(allowance);
    std::vector<Candidate> candidates;
    candidates.reserve(std::min<size_t>(problem.n, 1024));
    for (size_t start = 0; start < problem.n; start += block_size) {
        for_each_bit(below(relaxation, start, problem.n, limit, limit),
                     [&](size_t k) { candidates.push_back({start + k, relaxation.penalty[start + k]}); });
        effort.spend(block_size / 8);
    }
    return candidates;
}

void drop_beyond(std::vector<Candidate>& candidates, double allowance) {
    const auto is_beyond = [&](const Candidate& candidate) { return candidate.penalty > allowance; };
    candidates.erase(std::remove_if(candidates.begin(), candidates.end(), is_beyond), candidates.end());
}

std::vector<size_t> items_of(const std::vector<Candidate>& candidates) {
    std::vector<size_t> items(candidates.size());
    for (size_t k = 0; k < items.size(); ++k) items[k] = candidates[k].item;
    return items;
}

std::optional<size_t> find_giant(const Problem& problem, const GreedyRelaxation& relaxation,
                                 const std::vector<Candidate>& candidates, WorkCounter& effort) {
    const bool forced = effort.monitor().settings().forces(Method::giant_branching);
    if (candidates.size() < 32 && !forced) return std::nullopt;
    const auto size = [&](const Candidate& candidate) {
        return problem.useful_window(candidate.item, 0).upper;
    };
    const auto tied = std::find_if(candidates.begin(), candidates.end(), [&](const Candidate& candidate) {
        return relaxation.penalty[candidate.item] == 0 && relaxation.base[candidate.item] == 0;
    });
    if (tied == candidates.end()) return std::nullopt;
    size_t rivals = 0;
    for (const Candidate& candidate : candidates) {
        rivals += 4 * size(candidate) >= size(*tied);
        if (rivals > std::min<size_t>(32, candidates.size() / 4) && !forced) return std::nullopt;
        effort.spend(1);
    }
    return tied->item;
}

// The best candidates often have much the same size. The spread supplies the large steps that they lack.
CoreItems choose_core(const std::vector<Candidate>& candidates, const GreedyRelaxation& relaxation,
                      size_t count, WorkCounter& effort) {
    if (candidates.size() <= 6 * count) return {items_of(candidates), infinity};
    // Where the bound on the count has levelled the penalties, those of the relaxation break the ties.
    const auto rank = [&](const Candidate& c) { return c.penalty + 1e-3 * relaxation.penalty[c.item]; };
    const auto better = [&](const Candidate& a, const Candidate& b) { return rank(a) < rank(b); };
    std::array<std::vector<Candidate>, 2> sides;
    for (auto& side : sides) side.reserve(candidates.size());
    for (const Candidate& candidate : candidates)
        sides[relaxation.base[candidate.item] > 0].push_back(candidate);
    effort.spend(candidates.size());
    CoreItems choice{{}, infinity};
    choice.items.reserve(4 * count);
    for (auto& side : sides) {
        if (side.size() > 2 * count) {
            std::partial_sort(side.begin(), side.begin() + count, side.end(), effort.metered(better));
            const size_t others = side.size() - count;
            for (size_t k = 0; k < count; ++k)
                std::swap(side[count + k], side[count + (2 * k + 1) * others / (2 * count)]);
        }
        const size_t taken = std::min(side.size(), 2 * count);
        for (size_t k = 0; k < taken; ++k) choice.items.push_back(side[k].item);
        for (size_t k = taken; k < side.size(); ++k)
            choice.least_left_out = std::min(choice.least_left_out, side[k].penalty);
    }
    return choice;
}

}  // namespace coverpack::knapsack
