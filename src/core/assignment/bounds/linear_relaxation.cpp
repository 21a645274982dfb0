#include "assignment/bounds/linear_relaxation.hpp"

#include "assignment/bounds/dual_simplex.hpp"
#include "assignment/heuristics/repair.hpp"
#include "base/statistics.hpp"

namespace coverpack::assignment {
namespace {

// Raises the bound to the one at these prices, and offers the switches once repaired. Without any switches,
// each item starts on its cheapest cells.
Root round(const Model& model, const std::vector<double>& prices, Switches switches, Incumbent& incumbent,
           WorkCounter& effort) {
    CellCore core(model, prices, effort);
    incumbent.raise_bound(core.bound > model.ceiling ? infinity : core.bound);
    if (switches.empty()) switches = core.cheapest(effort);
    if (!incumbent.closed() && starts(Method::repair, effort.monitor()) && repair(core, switches, effort))
        model.offer(switches, incumbent, effort);
    return {std::move(core), std::move(switches)};
}

}  // namespace

std::optional<Root> solve_root(const Model& model, Incumbent& incumbent, WorkCounter& effort) {
    const size_t n = model.n, m = model.m;
    const std::vector<double> no_prices(m);
    // The simplex method holds m * m numbers. The search is valid at any prices, only slower.
    const Settings& settings = effort.monitor().settings();
    const bool fits =
        m <= settings.most_simplex_rows && (m <= 4 * n || m * m * sizeof(double) <= model.memory);
    if (!starts(Method::relaxation, effort.monitor(), fits))
        return round(model, no_prices, {}, incumbent, effort);

    constexpr size_t growth = 8;
    const auto is_ample = [&](size_t stride) { return n / stride >= settings.sampled_items_a_row * m; };
    size_t stride = starts(Method::sampling, effort.monitor(), is_ample(growth)) ? growth : 1;
    while (stride > 1 && is_ample(stride * growth)) stride *= growth;
    LinearEstimate linear = solve_linear(model, stride, no_prices, 1, effort);
    for (; stride > 1; stride /= growth) {
        // With very many, a run that is stopped early should have a solution and a bound.
        if (stride == growth && n * m > 1'000'000) round(model, linear.prices, {}, incumbent, effort);
        if (incumbent.closed()) return {};
        // A sample's error, and so the share of the items that it misplaces, falls with the root of its size.
        const double error = std::sqrt(static_cast<double>(m * stride) / static_cast<double>(n));
        const double active_share = is_ample(stride) ? 8 * error : 0.25;  // or else it was forced
        linear = solve_linear(model, stride / growth, linear.prices, active_share, effort);
    }
    if (!linear.beyond.empty() && CellCore(model, linear.beyond, effort).bound > model.ceiling) {
        incumbent.close();
        return {};
    }
    return round(model, linear.prices, std::move(linear.rounded), incumbent, effort);
}

}  // namespace coverpack::assignment
