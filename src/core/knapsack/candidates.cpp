#include "knapsack/candidates.hpp"

#include <array>

#include "base/pack.hpp"
#include "base/safe.hpp"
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

// What flipping a rigid item costs if that is the only way to shift the total by `target`.
COVERPACK_INLINE double cost_of_fit(double size, double base, double penalty, double price, double target) {
    const double waste = price * ((base > 0 ? -base : size) - target);
    return waste >= 0 ? penalty + waste : infinity;
}

COVERPACK_VECTORISED Candidate best_fit(const Problem& problem, const GreedyRelaxation& relaxation,
                                        double target) {
    Candidate best{0, infinity};
    const double price = relaxation.price;
    for (size_t start = 0; start < problem.n; start += block_size) {
        const size_t size = std::min(block_size, problem.n - start);
        const double *upper = &problem.upper[start], *base = &relaxation.base[start],
                     *penalty = &relaxation.penalty[start];
        const double limit = best.penalty;
        Marks marks = 0;
#pragma omp simd reduction(| : marks)
        for (size_t k = 0; k < size; ++k)
            marks |= Marks(cost_of_fit(upper[k], base[k], penalty[k], price, target) < limit) << k;
        for_each_bit(marks, [&](size_t k) {
            const double cost = cost_of_fit(upper[k], base[k], penalty[k], price, target);
            if (cost < best.penalty) best = {start + k, cost};
        });
    }
    return best;
}

}  // namespace

void add_best_fits(const Problem& problem, const GreedyRelaxation& relaxation, std::vector<size_t>& items,
                   WorkCounter& effort) {
    if (relaxation.flexible || items.empty()) return;
    const auto missing = static_cast<double>(relaxation.missing);
    for (const double target : {missing, missing - problem.upper[items[0]]}) {
        const Candidate fit = best_fit(problem, relaxation, target);
        effort.spend(problem.n / 4);
        if (fit.penalty < infinity && std::find(items.begin(), items.end(), fit.item) == items.end())
            items.push_back(fit.item);
    }
}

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
    std::vector<Marks> marks((problem.n + block_size - 1) / block_size);
    size_t count = 0;
    for (size_t block = 0; block < marks.size(); ++block) {
        marks[block] = below(relaxation, block * block_size, problem.n, limit, limit);
        count += __builtin_popcountll(marks[block]);
        effort.spend(block_size / 8);
    }
    std::vector<Candidate> candidates(count);
    Candidate* next = candidates.data();
    for (size_t start = 0; start < problem.n; start += block_size)
        for_each_bit(marks[start / block_size],
                     [&](size_t k) { *next++ = {start + k, relaxation.penalty[start + k]}; });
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

// The best candidates often have much the same size. The spread supplies the large steps that they lack.
CoreItems choose_core(const std::vector<Candidate>& candidates, const GreedyRelaxation& relaxation,
                      size_t count, WorkCounter& effort) {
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
