#include "knapsack/fill_curve.hpp"

#include "base/safe.hpp"
#include "base/vectorised.hpp"

namespace coverpack::knapsack {
namespace {

// Keeps the best stretches in one direction, out of any number, without sorting them all.
class Collector {
  public:
    Collector(double direction, double price, int64_t span, double allowance, WorkCounter& effort)
        : direction_(direction), price_(price), span_(span), allowance_(allowance), effort_(effort) {
        slope_.stretches.reserve(trim_at_);
    }

    // Stretches at this unit cost or beyond are of no use.
    double limit() const { return slope_.endless ? limit_ : direction_ * infinity; }

    void add(double unit, double length, size_t item) {
        if (length <= 0 || direction_ * unit >= direction_ * limit() || reduced(unit) > allowance_) return;
        const auto needed = static_cast<int64_t>(std::min(length, 0x1p60));
        slope_.stretches.push_back({unit, needed, item});
        if (slope_.stretches.size() >= trim_at_) trim();
    }

    Slope finish() {
        trim();
        return std::move(slope_);
    }

  private:
    // The reduced cost of a unit, low enough to allow for rounding in any sum of them.
    double reduced(double unit) const { return safe::lower(direction_ * (unit - price_), safe::any_count); }

    void trim() {
        auto& stretches = slope_.stretches;
        std::sort(stretches.begin(), stretches.end(),
                  effort_.metered([&](const Stretch& a, const Stretch& b) {
                      return a.unit != b.unit ? direction_ * a.unit < direction_ * b.unit : a.item < b.item;
                  }));
        int64_t distance = span_;
        double money = allowance_;
        for (size_t k = 0; k < stretches.size(); ++k) {
            Stretch& stretch = stretches[k];
            const double rate = reduced(stretch.unit);
            if (rate * distance > money && rate * stretch.length > money)
                distance = std::min(distance, static_cast<int64_t>(money / rate) + 1);
            if (stretch.length >= distance) {
                stretch.length = distance;
                slope_.endless = true;
                limit_ = stretch.unit;
                stretches.resize(k + 1);
                break;
            }
            distance -= stretch.length;
            money -= rate * stretch.length;
        }
        trim_at_ = 2 * stretches.size() + 4;
    }

    double direction_, price_;
    int64_t span_;
    double allowance_;
    WorkCounter& effort_;
    Slope slope_;
    double limit_ = 0;
    size_t trim_at_ = 8;
};

// Marks at least the items that are on and can move at a unit cost strictly between the limits.
COVERPACK_VECTORISED Marks movable(const Problem& problem, const GreedyRelaxation& relaxation, size_t start,
                                   double low, double high) {
    const size_t size = std::min(block_size, problem.n - start);
    const double *base = &relaxation.base[start], *penalty = &relaxation.penalty[start];
    Marks marks = 0;
#pragma omp simd reduction(| : marks)
    for (size_t k = 0; k < size; ++k) {
        const double unit = problem.unit_cost(start + k);
        const bool on = (base[k] > 0) | (penalty[k] == infinity);
        const bool wide = problem.lower[start + k] < problem.upper[start + k];
        marks |= Marks(on & wide & (unit > low) & (unit < high)) << k;
    }
    return marks;
}

}  // namespace

void FillCurve::move(int64_t amount, const GreedyRelaxation& relaxation, std::vector<Change>& changes) const {
    const int64_t direction = amount > 0 ? 1 : -1;
    for (const Stretch& stretch : (amount > 0 ? up : down).stretches) {
        if (amount == 0) return;
        const int64_t step = direction * std::min(direction * amount, stretch.length);
        if (stretch.item != Stretch::no_item)
            changes.push_back({stretch.item, relaxation.base[stretch.item] + static_cast<double>(step)});
        amount -= step;
    }
    COVERPACK_ASSERT(amount == 0);
}

FillCurve build_curve(const Problem& problem, const GreedyRelaxation& relaxation,
                      const std::vector<size_t>& core, double allowance, WorkCounter& effort) {
    int64_t span = std::abs(relaxation.missing) + 1;
    for (const size_t index : core) {
        span += static_cast<int64_t>(item_at(problem, index).upper);
        if (span > int64_t{1} << 60) throw GiveUp{};
    }
    const double price = relaxation.price;
    Collector up(1, price, span, allowance, effort), down(-1, price, span, allowance, effort);
    // SearchEnd below the aim is like buying the difference for nothing, and above it like giving it away.
    up.add(0, relaxation.may_lack, Stretch::no_item);
    down.add(0, relaxation.may_exceed, Stretch::no_item);

    const double reach = 2 * safe::upper(allowance, std::abs(price), 1) + std::numeric_limits<double>::min();
    auto inside = core.begin();
    for (size_t start = 0; relaxation.flexible && start < problem.n; start += block_size) {
        // A limit at the price itself must not hide the stretches that go the other way at that price.
        const double low = std::max(price - reach, down.limit() < price ? down.limit() : -infinity);
        const double high = std::min(price + reach, up.limit() > price ? up.limit() : infinity);
        Marks marks = movable(problem, relaxation, start, low, high);
        for (; inside != core.end() && *inside < start + block_size; ++inside)
            marks &= ~(Marks{1} << (*inside - start));
        for_each_bit(marks, [&](size_t k) {
            const Item item = item_at(problem, start + k);
            const double base = relaxation.base[start + k];
            up.add(item.unit, item.upper - base, start + k);
            down.add(item.unit, base - item.lower, start + k);
        });
        effort.spend(block_size / 8);
    }
    return {up.finish(), down.finish(), span};
}

}  // namespace coverpack::knapsack
