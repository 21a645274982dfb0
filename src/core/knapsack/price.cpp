#include "knapsack/price.hpp"

#include "base/random.hpp"
#include "base/statistics.hpp"
#include "base/vectorised.hpp"

namespace coverpack::knapsack {
namespace {

constexpr double lowest = std::numeric_limits<double>::lowest();

// The rates between which the price is expected, both included.
struct Bracket {
    double low = lowest, high = infinity;
};

// Appends a block's pieces inside the bracket to `found`, and returns the width of those below it.
COVERPACK_VECTORISED double sift(const Problem& problem, size_t start, Bracket bracket, Piece*& found) {
    const Block block(problem, start);
    double rate[block_size], width[block_size], below = 0;
    Marks first = 0, second = 0;
#pragma omp simd reduction(+ : below) reduction(| : first, second)
    for (size_t k = 0; k < block.size; ++k) {
        const double lower = block.lower[k], unit = block.unit[k];
        const Piece piece = opening(lower, block.upper[k], unit, block.hurdle[k]);
        const double opens = rate[k] = piece.rate, opened = width[k] = piece.width;
        const double rest = block.upper[k] - opened;
        below += (opens < bracket.low ? opened : 0) + (unit < bracket.low ? rest : 0);
        first |= Marks((opens >= bracket.low) & (opens <= bracket.high) & (opened > 0)) << k;
        second |= Marks((unit >= bracket.low) & (unit <= bracket.high) & (rest > 0)) << k;
    }
    for_each_bit(first, [&](size_t k) { *found++ = {rate[k], width[k]}; });
    for_each_bit(second, [&](size_t k) { *found++ = {block.unit[k], block.upper[k] - width[k]}; });
    return below;
}

COVERPACK_VECTORISED double select_rate(Piece* pieces, size_t count, double amount) {
    if (amount <= 0) return -infinity;
    Random random;
    while (count > 0) {
        const auto draw = [&] { return pieces[random.below(count)].rate; };
        const double first = draw(), second = draw(), third = draw();
        const double split = std::clamp(third, std::min(first, second), std::max(first, second));
        double below = 0, up_to = 0;
#pragma omp simd reduction(+ : below, up_to)
        for (size_t k = 0; k < count; ++k) {
            const double rate = pieces[k].rate, width = pieces[k].width;
            below += rate < split ? width : 0;
            up_to += rate <= split ? width : 0;
        }
        if (below < amount && amount <= up_to) return split;
        const double side = amount <= below ? -1 : 1;
        if (side > 0) amount -= up_to;
        size_t kept = 0;
        for (size_t start = 0; start < count; start += block_size) {
            const Piece* from = &pieces[start];
            const size_t size = std::min(block_size, count - start);
            Marks marks = 0;
#pragma omp simd reduction(| : marks)
            for (size_t k = 0; k < size; ++k) marks |= Marks(side * from[k].rate > side * split) << k;
            for_each_bit(marks, [&](size_t k) { pieces[kept++] = from[k]; });
        }
        count = kept;
    }
    return infinity;
}

// Brackets the rate from a sample, with a margin of about three standard errors.
Bracket estimate(const Problem& problem, double amount, WorkCounter& effort) {
    if (!starts(Method::sampling, effort.monitor(), problem.n >= effort.monitor().settings().sampled_from))
        return {};
    const auto count = static_cast<size_t>(3 * std::sqrt(problem.n));
    std::vector<Piece> pieces;
    pieces.reserve(2 * count);
    double squares = 0;
    for (size_t k = 0; k < count; ++k) {
        const Item item = item_at(problem, k * problem.n / count);
        const Piece first =
            item.pinned ? Piece{lowest, item.lower} : opening(item.lower, item.upper, item.unit, item.fixed);
        if (first.width > 0) pieces.push_back(first);
        if (first.width < item.upper) pieces.push_back({item.unit, item.upper - first.width});
        squares += item.upper * item.upper;
    }
    const double share = amount * count / problem.n, margin = 1.4 * std::sqrt(squares);
    std::vector<Piece> copy = pieces;
    return {std::max(lowest, clearing_rate(copy.data(), copy.data() + copy.size(), share - margin, effort)),
            clearing_rate(pieces.data(), pieces.data() + pieces.size(), share + margin, effort)};
}

// The clearing rate of all items. Sums of whole widths are exact up to the amount, so infinities are too.
double rate_for(const Problem& problem, double amount, WorkCounter& effort) {
    Bracket bracket = estimate(problem, amount, effort);
    std::vector<Piece> pieces;
    pieces.reserve(std::min<size_t>(problem.n, 4096));
    while (true) {
        double below = 0;
        pieces.clear();
        for (size_t start = 0; start < problem.n; start += block_size) {
            Piece found[2 * block_size], *end = found;
            below += sift(problem, start, bracket, end);
            pieces.insert(pieces.end(), found, end);
            effort.spend(block_size / 4);
        }
        const double rate =
            clearing_rate(pieces.data(), pieces.data() + pieces.size(), amount - below, effort);
        if (rate == -infinity && bracket.low > lowest) {
            bracket = {lowest, bracket.low};
        } else if (rate == infinity && bracket.high < infinity) {
            bracket = {bracket.high, infinity};
        } else {
            return rate;
        }
    }
}

}  // namespace

double clearing_rate(Piece* first, Piece* last, double amount, WorkCounter& effort) {
    const auto count = static_cast<size_t>(last - first);
    effort.spend(2 * count);
    return select_rate(first, count, amount);
}

double find_price(const Problem& problem, double demand, double capacity, WorkCounter& effort) {
    const double covering = demand > 0 ? rate_for(problem, demand, effort) : -infinity;
    if (covering > 0) return covering;
    return capacity < infinity ? std::min(0.0, rate_for(problem, capacity + 1, effort)) : 0;
}

}  // namespace coverpack::knapsack
