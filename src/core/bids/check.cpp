#include "bids/check.hpp"

#include <optional>

namespace coverpack {
namespace {

bool is_whole(double value) { return value >= 0 && value <= 0x1p53 && value == std::floor(value); }

// Most limits are short, and converting those is much quicker.
Int128 exactly(double limit) { return std::abs(limit) < 0x1p62 ? whole(limit) : static_cast<Int128>(limit); }

bool is_within(Int128 amount, double least, double most) {
    return (least == -infinity || amount >= exactly(least)) && (most == infinity || amount <= exactly(most));
}

class Checker {
  public:
    Checker(const BidProblem& problem, const int64_t* counts, const double* quantities)
        : problem_(problem), counts_(counts), quantities_(quantities), spends_(problem.bids.size()) {}

    Verdict run() {
        for (size_t i = 0; i < problem_.items.size(); ++i) {
            const Item& item = problem_.items[i];
            if (counts_[i] == 0 && item.min_count == 0) continue;
            if (!is_within(counts_[i], item.min_count, std::min(item.max_count, 0x1p53)))
                return {"an item is taken too often or too seldom", {}};
            cost_.add(item.fixed, static_cast<double>(counts_[i]));
        }
        if (const char* fault = add_bids()) return {fault, {}};
        for (const Row& row : problem_.rows) {
            if (!holds(row)) return {"a limit is broken", {}};
        }
        take_rebates();
        return {nullptr, cost_};
    }

  private:
    // The value of the cheapest window that holds the quantity.
    std::optional<Money> spend_of(const Bid& bid, double quantity) const {
        const Int128 count = counts_[bid.item];
        if (count == 0) return quantity == 0 ? std::optional(Money()) : std::nullopt;
        std::optional<Money> cheapest;
        for (const uint32_t k : bid.windows) {
            const Window& window = problem_.windows[k];
            if (whole(quantity) < count * whole(window.lower)) continue;
            if (window.upper < infinity && whole(quantity) > count * whole(window.upper)) continue;
            Money spend;
            spend.add(window.unit, quantity);
            spend.add(window.offset);
            if (!cheapest || spend < *cheapest) cheapest = spend;
        }
        return cheapest;
    }

    const char* add_bids() {
        std::vector<Int128> totals(problem_.dimensions());
        for (size_t b = 0; b < problem_.bids.size(); ++b) {
            const Bid& bid = problem_.bids[b];
            const double quantity = quantities_[b];
            if (quantity == 0 && counts_[bid.item] == 0) continue;
            if (!is_whole(quantity) || (bid.pack > 1 && std::fmod(quantity, bid.pack) != 0))
                return "a quantity is no whole number of packs";
            const auto spend = spend_of(bid, quantity);
            if (!spend) return "a quantity is outside its window";
            spends_[b] = spend->whole_part();
            cost_ += *spend;
            if (quantity > 0) cost_.add(bid.line_cost);
            totals[bid.dimension] += whole(quantity);
        }
        for (size_t j = 0; j < totals.size(); ++j) {
            if (!is_within(totals[j], problem_.demand[j], problem_.capacity[j]))
                return "a demand is not met, or a capacity is exceeded";
        }
        return nullptr;
    }

    Int128 measured(Measure measure, uint32_t index) const {
        switch (measure) {
            case Measure::selected:
                return counts_[index] > 0;
            case Measure::count:
                return counts_[index];
            case Measure::lines:
                return quantities_[index] > 0;
            case Measure::quantity:
                return whole(quantities_[index]);
            default:
                return spends_[index];
        }
    }

    bool holds(const Row& row) const {
        if (row.owner != Row::always && counts_[row.owner] == 0) return true;
        Int128 sum = 0;
        for (const uint32_t k : row.terms)
            sum += whole(problem_.terms[k].weight) * measured(row.measure, problem_.terms[k].index);
        return is_within(sum, row.at_least, row.at_most);
    }

    void take_rebates() {
        for (auto tier = problem_.tiers.begin(); tier != problem_.tiers.end();) {
            const uint32_t item = tier->item;
            Int128 spend = 0, quantity = 0;
            for (const uint32_t b : problem_.items[item].bids) {
                spend += spends_[b];
                quantity += whole(quantities_[b]) * whole(problem_.step_size[problem_.bids[b].dimension]);
            }
            std::optional<Int128> best;
            for (; tier != problem_.tiers.end() && tier->item == item; ++tier) {
                if (counts_[item] == 0 || !is_within(spend, tier->from_spend, infinity) ||
                    !is_within(quantity, tier->from_quantity, infinity))
                    continue;
                const Int128 rebate =
                    spend / whole(problem_.rate_scale) * whole(tier->rate) + whole(tier->amount);
                best = std::max(best.value_or(rebate), rebate);
            }
            cost_ += Money(-best.value_or(0));
        }
    }

    const BidProblem& problem_;
    const int64_t* counts_;
    const double* quantities_;
    std::vector<Int128> spends_;
    Money cost_;
};

}  // namespace

Verdict check(const BidProblem& problem, const int64_t* counts, const double* quantities) {
    return Checker(problem, counts, quantities).run();
}

}  // namespace coverpack
