#include "supplier/bounds/relaxation.hpp"

#include "base/safe.hpp"

namespace coverpack::supplier {

void Relaxation::evaluate(const Domain& domain, Dual& dual, std::vector<double>& multipliers,
                          double tolerance) {
    safe::PreciseSum total;
    for (size_t row = 0; row < dual.prices.size(); ++row) {
        const double price = dual.prices[row];
        const auto [least, most] = domain.rows()[row];
        if (price != 0) total.add(safe::lower(price * (price > 0 ? least : most), 1));
    }
    dual.doubt = 0, dual.bound = infinity;
    dual.shares.resize(model_.suppliers.size());
    for (const uint32_t i : domain.suppliers()) {
        subproblem_.start(domain, i, dual.prices, multipliers);
        const Interval net = best_deal(i, domain.deals(i), tolerance);
        if (net.low == infinity) return;
        dual.shares[i] = net.low, dual.doubt += net.high - net.low;
        total.add(net.low);
    }
    dual.bound = total.lower();
}

// Returns a bound on the supplier's net cost, and that of its pattern.
Interval Relaxation::best_deal(uint32_t supplier, Deals deals, double tolerance) {
    Pattern& pattern = patterns_[supplier];
    const Deals last = deals & Deals{1} << pattern.deal;
    pattern.deal = 0, pattern.cost = 0, pattern.entries.clear();
    double bound = deals & closed ? 0 : infinity, best = bound;
    const auto examine = [&](uint32_t deal) {
        const double value = subproblem_.solve(model_.suppliers[supplier].deals[deal], best, tolerance);
        bound = std::min(bound, value);
        if (const double net = value < best ? subproblem_.net_cost() : best; net < best)
            best = net, subproblem_.read_pattern(deal, pattern);
    };
    // The deal that was best last time likely spares the others their knapsacks.
    for_each_deal(last, examine);
    for_each_deal(deals & ~last, examine);
    return {bound, best};
}

}  // namespace coverpack::supplier
