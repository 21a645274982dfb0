#include "bids/bounds.hpp"

#include <numeric>

#include "base/safe.hpp"

namespace coverpack {
namespace {

constexpr int most_passes = 4;
constexpr double ample_count = 1e9;

struct Interval {
    double least = 0, most = 0;
};

// Where 0 times infinity is 0.
double product(double a, double b) { return a == 0 || b == 0 ? 0 : a * b; }

// At least the true value of a whole number that was worked out from terms of this size.
double raised(double value, double size, double operations) {
    return safe::is_exact(size) ? value : safe::upper(value, size, operations);
}

class Cutter {
  public:
    explicit Cutter(BidProblem& problem)
        : problem_(problem), most_(problem.bids.size()), needs_(most_), spend_needs_(most_) {}

    Ending run() {
        for (size_t b = 0; b < most_.size(); ++b) most_[b] = problem_.capacity[problem_.bids[b].dimension];
        for (Item& item : problem_.items) cut_to_most(item);
        for (int pass = 0; pass < most_passes; ++pass) {
            gather_needs();
            for (uint32_t i = 0; i < problem_.items.size(); ++i) cut_item(i);
            if (!is_open_ended()) return Ending::bounded;
        }
        const auto is_beyond = [](double need) { return need > farthest && need < infinity; };
        bool is_cramped = std::any_of(needs_.begin(), needs_.end(), is_beyond);
        for (double& most : most_) most = std::min(most, farthest);
        for (Item& item : problem_.items) {
            const double before = item.max_count < farthest ? item.max_count : ample_count;
            item.max_count = std::min(item.max_count, farthest);
            cut_to_most(item);
            is_cramped |= item.max_count < before;
        }
        return is_cramped ? Ending::cramped : Ending::open;
    }

  private:
    bool is_open_ended() const {
        return std::any_of(most_.begin(), most_.end(), [](double most) { return most > farthest; }) ||
               std::any_of(problem_.items.begin(), problem_.items.end(),
                           [](const Item& item) { return item.max_count > farthest; });
    }

    Interval spend_of(uint32_t b) const {
        Interval spend;
        for (const uint32_t k : problem_.bids[b].windows) {
            const Window& window = problem_.windows[k];
            const double part = product(window.unit, most_[b]), offset = std::abs(window.offset);
            const double loss = std::max(0.0, -part), gain = std::max(0.0, part);
            spend.least = std::min(spend.least, -raised(loss - window.offset, loss + offset, 2));
            spend.most = std::max(spend.most, raised(gain + window.offset, gain + offset, 2));
        }
        return spend;
    }

    Interval range_of(Measure measure, uint32_t index) const {
        if (measure == Measure::count) return {0, problem_.items[index].max_count};
        return measure == Measure::quantity ? Interval{0, most_[index]} : spend_of(index);
    }

    // How far the row's sum, times a sign, could fall short of a limit on account of its terms below 0.
    double shortfall(const Row& row, double sign, double limit) const {
        double sum = 0;
        for (const uint32_t k : row.terms) {
            const double weight = sign * problem_.terms[k].weight;
            if (weight > 0 && row.measure != Measure::spend) continue;
            const Interval range = range_of(row.measure, problem_.terms[k].index);
            sum -= product(weight, weight > 0 ? range.least : range.most);
        }
        return raised(sum + limit, sum + std::abs(limit), row.terms.size() + 2);
    }

    // The side on which the row's sum, times a sign, is at least a limit.
    void take_side(const Row& row, double sign, double limit) {
        const double need = shortfall(row, sign, limit), room = shortfall(row, -sign, -limit);
        auto& needs = row.measure == Measure::count   ? count_needs_
                      : row.measure == Measure::spend ? spend_needs_
                                                      : needs_;
        for (const uint32_t k : row.terms) {
            const auto [index, given] = problem_.terms[k];
            const double weight = sign * given;
            if (weight > 0)
                needs[index] = std::max(needs[index], std::ceil(raised(need / weight, std::abs(need), 1)));
            if (weight >= 0 || row.measure == Measure::spend) continue;
            double& most = row.measure == Measure::count ? problem_.items[index].max_count : most_[index];
            most = std::min(most, std::max(0.0, std::floor(raised(room / -weight, std::abs(room), 1))));
        }
    }

    void take_tier(const Tier& tier) {
        double lost = 0;
        const Span bids = problem_.items[tier.item].bids;
        for (const uint32_t b : bids) lost -= spend_of(b).least;
        const double spend =
            raised(tier.from_spend + lost, std::abs(tier.from_spend) + lost, bids.size() + 1);
        for (const uint32_t b : bids) {
            const double steps = tier.from_quantity / problem_.step_size[problem_.bids[b].dimension];
            needs_[b] = std::max(needs_[b], std::ceil(raised(steps, tier.from_quantity, 1)));
            spend_needs_[b] = std::max(spend_needs_[b], tier.rate > problem_.rate_scale ? infinity : spend);
        }
    }

    void gather_needs() {
        for (size_t b = 0; b < most_.size(); ++b) needs_[b] = problem_.demand[problem_.bids[b].dimension];
        std::fill(spend_needs_.begin(), spend_needs_.end(), -infinity);
        count_needs_.assign(problem_.items.size(), 1);
        for (const Row& row : problem_.rows) {
            if (row.measure == Measure::lines) {
                for (const uint32_t k : row.terms)
                    needs_[problem_.terms[k].index] = std::max(1.0, needs_[problem_.terms[k].index]);
            } else if (row.measure != Measure::selected) {
                if (row.at_least > -infinity) take_side(row, 1, row.at_least);
                if (row.at_most < infinity) take_side(row, -1, -row.at_most);
            }
        }
        for (const Tier& tier : problem_.tiers) take_tier(tier);
    }

    // Where the spend matters, all windows must end together, lest a cut uncover a dearer one. Beyond the
    // result, every window that holds a quantity also holds the result, and there has spend enough.
    double need_for_spend(uint32_t b) const {
        const double copies = problem_.items[problem_.bids[b].item].max_count;
        double need = 0;
        for (const uint32_t k : problem_.bids[b].windows) {
            const Window& window = problem_.windows[k];
            const double lacking = raised(spend_needs_[b] - window.offset,
                                          std::abs(spend_needs_[b]) + std::abs(window.offset), 2);
            const double enough = window.unit > 0
                                      ? std::ceil(raised(lacking / window.unit, std::abs(lacking), 1))
                                  : window.unit == 0 && (lacking <= 0 || window.upper == infinity) ? 0
                                                                                                   : infinity;
            need = std::max({need, window.lower, std::min(enough, product(window.upper, copies) + 1)});
        }
        return need;
    }

    // The number of copies that reach a quantity. Under packs, dropping copies must keep the alignment.
    double count_for(const Item& item, double enough) const {
        int64_t period = 0;
        for (const uint32_t b : item.bids) {
            const Bid& bid = problem_.bids[b];
            const Window& window = problem_.windows[bid.windows.first];
            if (window.upper == 0) continue;
            const double need = window.unit < 0 ? most_[b] : std::min(needs_[b], most_[b]);
            if (need == infinity || window.lower > window.upper || (period > 1 << 20 && bid.pack > 1))
                return infinity;
            enough = std::max(enough, std::ceil(need / window.upper));
            if (bid.pack == 1) continue;
            if (bid.pack > 0x1p40) return infinity;
            enough = std::max(enough, std::ceil((need + bid.pack) / window.upper) + bid.pack);
            period = std::lcm(std::max<int64_t>(period, 1), static_cast<int64_t>(bid.pack));
        }
        return enough + static_cast<double>(period);
    }

    void cut_item(uint32_t i) {
        Item& item = problem_.items[i];
        for (const uint32_t b : item.bids) {
            const Bid& bid = problem_.bids[b];
            if (spend_needs_[b] > -infinity) needs_[b] = std::max(needs_[b], need_for_spend(b));
            for (const uint32_t k : bid.windows) {
                Window& window = problem_.windows[k];
                const double enough = std::ceil(std::max(window.lower, needs_[b]) / bid.pack) * bid.pack;
                if (window.unit >= 0) window.upper = std::min(window.upper, enough);
            }
        }
        if (item.max_count > 1 && item.fixed >= 0)
            item.max_count =
                std::min(item.max_count, count_for(item, std::max(item.min_count, count_needs_[i])));
        cut_to_most(item);
    }

    // The least and the most that a copy can supply, once the bid's windows are cut to its largest quantity.
    Interval cut_windows(uint32_t b) {
        Interval copy{infinity, 0};
        for (const uint32_t k : problem_.bids[b].windows) {
            Window& window = problem_.windows[k];
            window.upper = std::min(window.upper, most_[b]);
            if (window.lower <= window.upper)
                copy = {std::min(copy.least, window.lower), std::max(copy.most, window.upper)};
        }
        return copy;
    }

    void cut_to_most(Item& item) {
        for (const uint32_t b : item.bids) {
            const Interval copy = cut_windows(b);
            if (copy.least == infinity) item.max_count = 0;
            if (item.max_count > 1 && copy.least > 0)
                item.max_count = std::min(item.max_count, std::floor(most_[b] / copy.least));
            most_[b] = std::min(most_[b], product(copy.most, item.max_count));
        }
        if (item.max_count > 0) return;
        for (const uint32_t b : item.bids) most_[b] = 0, cut_windows(b);
    }

    BidProblem& problem_;
    std::vector<double> most_;                 // by bid: its largest quantity
    std::vector<double> needs_, spend_needs_;  // by bid: the quantity and the spend that are enough
    std::vector<double> count_needs_;          // by item
};

}  // namespace

Ending cut_to_needs(BidProblem& problem) { return Cutter(problem).run(); }

bool is_far_out(const Solution& solution) {
    const auto is_far = [](auto value) { return static_cast<double>(value) > farthest / 2; };
    return std::any_of(solution.counts.begin(), solution.counts.end(), is_far) ||
           std::any_of(solution.quantities.begin(), solution.quantities.end(), is_far);
}

}  // namespace coverpack
