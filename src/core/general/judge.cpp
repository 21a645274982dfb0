#include "general/judge.hpp"

#include "bids/check.hpp"

namespace coverpack::general {
namespace {

// Where money is not whole, costs that differ by this part of the size of their terms count as equal.
constexpr double tie = 1e-12;

}  // namespace

Money as_money(double amount, bool is_whole) {
    if (is_whole) return Money(static_cast<Int128>(std::floor(amount)));
    Money money;
    money.add(amount);
    return money;
}

std::optional<Candidate> Judge::judge(const Program& program, const std::vector<double>& values) const {
    std::vector<double> point = program.expand(values);
    Solution solution = formulation_.solution_at(point);
    const Verdict verdict = check(problem_, solution.counts.data(), solution.quantities.data());
    if (verdict.fault) return {};
    double terms = 0;
    for (size_t j = 0; j < point.size() && !problem_.whole_money; ++j)
        terms += std::abs(nearest(formulation_.program.columns[j].cost)) * point[j];
    return Candidate{std::move(point), std::move(solution), verdict.cost, cutoff_for(verdict.cost, terms)};
}

// The incumbent's own cutoff is a double, which cannot tell large costs from their neighbours.
Money Judge::cutoff_for(const Money& cost, double terms) const {
    const Money allowed = as_money(incumbent_.cutoff_for(cost), problem_.whole_money);
    Money better = cost;
    better.add(problem_.whole_money ? -incumbent_.step() : -std::max(tie * terms, 1e-200));
    return std::min(allowed, better);
}

Money Judge::first_cutoff() const {
    if (incumbent_.found()) return cutoff_for(incumbent_.cost(), std::abs(incumbent_.cost().nearest()));
    double most = 0;
    for (const Column& column : formulation_.program.columns)
        most += std::max(0.0, nearest(column.cost)) * column.upper;
    return as_money(1.001 * most + 1, true);
}

}  // namespace coverpack::general
