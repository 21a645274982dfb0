#include "knapsack/relaxation.hpp"

#include <numeric>

#include "base/precise_dot.hpp"
#include "base/safe.hpp"
#include "base/vectorised.hpp"
#include "knapsack/price.hpp"

namespace coverpack::knapsack {
namespace {

bool requires_unusable(const Problem& problem) {
    for (size_t index = 0; problem.forced && index < problem.n; ++index) {
        const Window window = problem.useful_window(index, 0);
        if (problem.required(index) && window.lower > window.upper) return true;
    }
    return false;
}

// A number that divides every possible total.
int64_t total_step(const Problem& problem, WorkCounter& effort) {
    int64_t step = 0;
    for (size_t index = 0; index < problem.n && step != 1; ++index) {
        const Item item = item_at(problem, index);
        step = item.lower < item.upper ? 1 : std::gcd(step, static_cast<int64_t>(item.upper));
        effort.spend(4);
    }
    return std::max<int64_t>(step, 1);
}

struct BlockTotals {
    double quantity, cost;
    double size;  // of all terms of both sums
    Marks tied, flexible, pinned;
    size_t unusable;
    DoubleDouble precise_cost;  // where money is not whole
};

// Gives each item of a block its best quantity at the price, or the least of them if it is tied.
COVERPACK_VECTORISED BlockTotals choose(const Problem& problem, size_t start, double price, double* base,
                                        double* penalty) {
    const Block block(problem, start);
    double total = 0, cost = 0, size = 0, is_on[block_size];
    Marks tied = 0, flexible = 0, pinned = 0;
#pragma omp simd reduction(+ : total, cost, size) reduction(| : tied, flexible, pinned)
    for (size_t k = 0; k < block.size; ++k) {
        const double lower = block.lower[k], upper = block.upper[k], unit = block.unit[k];
        const double fixed = block.fixed[k], supply = unit < price ? upper : lower;
        const double reduced = block.hurdle[k] + (unit - price) * supply;
        const double error = safe::error(std::abs(fixed) + (std::abs(unit) + std::abs(price)) * upper, 4);
        const double quantity = reduced < -error ? supply : 0, charge = reduced < -error ? fixed : 0;
        const double sure = std::abs(reduced) - error;
        base[k] = quantity;
        is_on[k] = reduced < -error ? 1 : 0;
        penalty[k] = sure > 0 ? sure : 0;
        total += quantity;
        cost += charge + unit * quantity;
        size += std::abs(charge) + (std::abs(unit) + 1) * quantity;
        const Marks wide = Marks(lower < upper) << k, level = Marks((unit == price) & (reduced < 0)) << k;
        tied |= Marks(sure <= 0) << k | (wide & level);
        flexible |= wide;
        pinned |= Marks(sure == infinity) << k;
    }
    DoubleDouble precise;
    if (!problem.whole_money) {
        add_dot(block.unit, base, block.size, size, precise);
        add_dot(block.fixed, is_on, block.size, size, precise);
    }
    return {total, cost, size, tied, flexible, pinned, block.unusable, precise};
}

class Builder {
  public:
    Builder(const Problem& problem, double price, WorkCounter& effort) : problem_(problem), effort_(effort) {
        result_.price = price;
        result_.base.reset(new double[problem.n]);
        result_.penalty.reset(new double[problem.n]);
        tied_.reserve(problem.n / block_size + 1);
    }

    GreedyRelaxation build(double demand, double capacity) {
        for (size_t start = 0; start < problem_.n; start += block_size) add_block(start);
        Int128 aim = whole(result_.price < 0 ? capacity : demand);
        for (size_t block = 0; block < tied_.size(); ++block) {
            for_each_bit(tied_[block], [&](size_t k) { settle_tie(block * block_size + k, aim); });
        }
        if (result_.price == 0 && total_ > aim)
            aim = capacity < infinity ? std::min(total_, whole(capacity)) : total_;
        if (std::abs(static_cast<double>(aim - total_)) > 0x1p59) throw GiveUp{};
        result_.missing = static_cast<int64_t>(aim - total_);
        result_.may_exceed = capacity - static_cast<double>(aim);
        result_.may_lack = static_cast<double>(aim - whole(demand));
        bound_.add(result_.cost);
        bound_.add_product(result_.price, Int128{result_.missing});
        result_.bound = bound_.lower();
        return std::move(result_);
    }

  private:
    void add_block(size_t start) {
        const BlockTotals totals =
            choose(problem_, start, result_.price, &result_.base[start], &result_.penalty[start]);
        tied_.push_back(totals.tied);
        result_.flexible |= totals.flexible != 0;
        result_.pinned += __builtin_popcountll(totals.pinned), result_.unusable += totals.unusable;
        effort_.spend(block_size);
        if (problem_.whole_money && safe::is_exact(totals.size)) {
            total_ += whole(totals.quantity);
            result_.cost += Money(whole(totals.cost));
            return;
        }
        if (safe::is_exact(totals.size) && is_precise(totals.precise_cost, totals.size)) {
            total_ += whole(totals.quantity);
            result_.cost += as_money(totals.precise_cost);
            bound_.add(-0x1p-89 * totals.size);
            return;
        }
        const Block block(problem_, start);
        Money cost;
        for (size_t k = 0; k < block.size; ++k) {
            const double quantity = result_.base[start + k];
            total_ += whole(quantity);
            cost.add(block.fixed[k], (quantity > 0) | (block.hurdle[k] == -infinity));
            cost.add(block.unit[k], quantity);
        }
        result_.cost += cost;
    }

    // Raises a tied item if the aim leaves room. Rounding may hide that the other choice was a little better.
    void settle_tie(size_t index, Int128 aim) {
        const Item item = item_at(problem_, index);
        double& quantity = result_.base[index];
        const double most = item.unit <= result_.price ? item.upper : item.lower;
        if (most > quantity && total_ + whole(most - quantity) <= aim) {
            if (!item.on_at(quantity)) result_.cost.add(item.fixed);
            result_.cost.add(item.unit, most - quantity);
            total_ += whole(most - quantity);
            quantity = most;
        }
        effort_.spend(4);
        if (result_.penalty[index] > 0) return;
        const double side = quantity > 0 ? -1 : 1;
        safe::PreciseSum flip;
        flip.add(side * item.fixed);
        if (item.unit != 0) flip.add_product(side * item.unit, most);
        flip.add_product(-side * result_.price, most);
        if (const double least = flip.lower(); least < 0) bound_.add(2 * least);
    }

    const Problem& problem_;
    WorkCounter& effort_;
    GreedyRelaxation result_;
    std::vector<Marks> tied_;
    Int128 total_ = 0;
    safe::PreciseSum bound_;
};

}  // namespace

std::optional<GreedyRelaxation> relax(const Problem& problem, WorkCounter& effort) {
    double demand = problem.demand[0], capacity = problem.capacity[0];
    if (const auto step = static_cast<double>(total_step(problem, effort)); step > 1) {
        demand += std::fmod(step - std::fmod(demand, step), step);
        if (capacity < infinity) capacity -= std::fmod(capacity, step);
    }
    if (demand > capacity || requires_unusable(problem)) return std::nullopt;
    const double price = find_price(problem, demand, capacity, effort);
    if (std::isinf(price)) return std::nullopt;
    return Builder(problem, price, effort).build(demand, capacity);
}

}  // namespace coverpack::knapsack
