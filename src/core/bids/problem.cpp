#include "bids/problem.hpp"

#include <numeric>

namespace coverpack {

double cost_step(const BidProblem& problem) {
    if (!problem.whole_money) return 0;
    int64_t step = 0;
    const auto include = [&](double value) {
        if (step != 1 && value != 0) step = std::gcd(step, static_cast<int64_t>(value));
    };
    for (const Item& item : problem.items) include(item.fixed);
    for (const Bid& bid : problem.bids) include(bid.line_cost);
    for (const Tier& tier : problem.tiers) include(tier.amount);
    for (const Window& window : problem.windows) {
        include(window.unit / problem.rate_scale);
        include(window.offset / problem.rate_scale);
    }
    return static_cast<double>(std::max<int64_t>(step, 1));
}

}  // namespace coverpack
