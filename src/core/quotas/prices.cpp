#include "quotas/prices.hpp"

#include <new>

#include "base/safe.hpp"
#include "base/work_counter.hpp"
#include "tender/solve.hpp"

namespace coverpack::quotas {
namespace {

constexpr double largest_scaled = 0x1p43;  // leaves the prices room within what the search for tenders takes
constexpr double first_stride = 0.04;      // of the unit prices that a quota covers

double scale_for(const BidProblem& problem) {
    std::vector<double> by_line(problem.dimensions());
    double largest = 1e-100;
    for (const Item& item : problem.items) {
        double by_item = std::abs(item.fixed);
        for (const uint32_t b : item.bids) {
            const Bid& bid = problem.bids[b];
            double size = 0;
            for (const uint32_t k : bid.windows) {
                const Window& window = problem.windows[k];
                size = std::max(size, std::abs(window.unit) * window.upper + std::abs(window.offset));
            }
            by_item += size + bid.line_cost;
            largest = std::max({largest, by_item, by_line[bid.dimension] += size + bid.line_cost});
        }
    }
    const int power = std::ilogb(largest_scaled / largest);
    return std::ldexp(1, problem.whole_money ? std::max(0, power) : power);
}

// False if the result may be rounded.
bool add_exactly(double& sum, double term) {
    const bool is_exact = safe::is_exact(std::abs(sum) + std::abs(term));
    return sum += term, is_exact;
}

double limit_at(const Row& row, double price) { return price > 0 ? row.at_most : row.at_least; }

}  // namespace

BidProblem without_quotas(BidProblem problem) {
    problem.rows.erase(std::remove_if(problem.rows.begin(), problem.rows.end(), is_quota),
                       problem.rows.end());
    return problem;
}

double measure_of(const BidProblem& problem, Measure measure, uint32_t bid, double quantity) {
    if (measure != Measure::spend) return measure == Measure::lines ? quantity > 0 : quantity;
    double spend = infinity;
    for (const uint32_t k : problem.bids[bid].windows) {
        const Window& window = problem.windows[k];
        if (window.lower <= quantity && quantity <= window.upper)
            spend = std::min(spend, window.offset + window.unit * quantity);
    }
    return spend < infinity ? spend : 0;
}

bool solve_tender(const BidProblem& relaxed, Incumbent& incumbent, Monitor& monitor) {
    try {
        if (!tender::solve(relaxed, incumbent, monitor)) return false;
    } catch (const Stopped&) {
        // The monitor knows why.
    } catch (const std::bad_alloc&) {
        monitor.stop(Stop::memory_limit);
    }
    Solution& found = incumbent.solution();
    found.counts.assign(found.selected.begin(), found.selected.end());
    return true;
}

Prices::Prices(const BidProblem& problem) : scale_(scale_for(problem)) {
    for (const Row& row : problem.rows) {
        if (!is_quota(row)) continue;
        double units = 0, weights = 0;
        for (const uint32_t k : row.terms) {
            const auto [b, weight] = problem.terms[k];
            const Span windows = problem.bids[b].windows;
            if (windows.size() == 0) continue;
            units += row.measure == Measure::spend ? 1 : std::abs(problem.windows[windows.stop - 1].unit);
            weights += std::abs(weight);
        }
        prices_.emplace_back().stride = std::max(1.0, first_stride * scale_ * units / std::max(weights, 1.0));
    }
}

// The limit of a row with an owner counts only if that is selected, so it goes to the owner's fixed cost.
bool Prices::charge(const BidProblem& problem, const Row& row, double price, BidProblem& priced) const {
    bool is_exact =
        row.owner == Row::always || add_exactly(priced.items[row.owner].fixed, -price * limit_at(row, price));
    for (const uint32_t t : row.terms) {
        const double factor = price * problem.terms[t].weight;
        is_exact &= safe::is_exact(std::abs(factor));
        for (const uint32_t k : problem.bids[problem.terms[t].index].windows) {
            const Window& given = problem.windows[k];
            const bool is_spend = row.measure == Measure::spend;
            is_exact &= add_exactly(priced.windows[k].unit, is_spend ? factor * given.unit : factor);
            is_exact &= add_exactly(priced.windows[k].offset, is_spend ? factor * given.offset : 0);
        }
    }
    return is_exact;
}

std::optional<Relaxed> Prices::relax(const BidProblem& problem, double gap, Monitor& monitor) const {
    BidProblem priced = without_quotas(problem);
    priced.whole_money = true;
    bool is_exact = true;
    const auto rescale = [&](double& money) {
        is_exact &= safe::is_exact(std::abs(money = std::floor(scale_ * money)));
    };
    for (Item& item : priced.items) rescale(item.fixed);
    for (Bid& bid : priced.bids) rescale(bid.line_cost);
    for (Window& window : priced.windows) rescale(window.unit), rescale(window.offset);
    safe::Sum bound;
    auto next = prices_.begin();
    for (const Row& row : problem.rows) {
        const double price = is_quota(row) ? std::round(next++->value) : 0;
        if (price == 0) continue;
        is_exact &= charge(problem, row, price, priced);
        if (row.owner == Row::always) bound.add(-price * limit_at(row, price));
    }
    Incumbent trial(gap, 1);
    if (!is_exact || !solve_tender(priced, trial, monitor)) return {};
    Relaxed relaxed{trial.bound(), {}};
    if (std::isfinite(relaxed.bound)) bound.add(relaxed.bound), relaxed.bound = bound.lower() / scale_;
    if (trial.found()) relaxed.solution = std::move(trial.solution());
    return relaxed;
}

bool Prices::adjust(const BidProblem& problem, const Solution& solution) {
    bool has_moved = false;
    auto next = prices_.begin();
    for (const Row& row : problem.rows) {
        if (!is_quota(row)) continue;
        Price& price = *next++;
        if (row.owner != Row::always && !solution.selected[row.owner]) continue;
        double sum = 0;
        for (const uint32_t k : row.terms) {
            const auto [b, weight] = problem.terms[k];
            if (solution.selected[problem.bids[b].item])
                sum += weight * measure_of(problem, row.measure, b, solution.quantities[b]);
        }
        const double aim = price.value == 0 ? std::min(std::max(sum, row.at_least), row.at_most)
                                            : limit_at(row, price.value);
        const int direction = (sum > aim) - (sum < aim);
        if (direction == 0) continue;
        if (direction == price.direction) price.stride *= price.growth;
        const bool turns = direction == -price.direction;
        if (turns) price.stride /= 2, price.growth = 1.2;
        price.direction = direction;
        const double moved = price.value + direction * price.stride;
        has_moved |= price.stride >= 0.5;
        price.value = moved * price.value < 0 ? 0 : moved;
    }
    return has_moved;
}

void Prices::loosen() {
    for (Price& price : prices_)
        price.stride = std::max(price.stride, 0.05 * std::abs(price.value)), price.growth = 2,
        price.direction = 0;
}

}  // namespace coverpack::quotas
