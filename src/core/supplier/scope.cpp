#include "supplier/scope.hpp"

#include "supplier/solve.hpp"

namespace coverpack::supplier {
namespace {

constexpr size_t most_tiers = 60;  // of one supplier, whose deals are the bits of a word

template <class List, class Test>
bool all(const List& list, Test holds) {
    return std::all_of(list.begin(), list.end(), holds);
}

// The search may then take any tier that is reached, since a better one would only cost less.
bool rebates_only_help(const BidProblem& problem) {
    const auto& tiers = problem.tiers;
    for (size_t k = most_tiers; k < tiers.size(); ++k) {
        if (tiers[k].item == tiers[k - most_tiers].item) return false;
    }
    const auto gives = [&](const Tier& t) {
        return t.amount >= 0 && t.rate >= 0 && t.rate <= problem.rate_scale;
    };
    const auto costs = [](const Window& w) { return !may_pay_back(w); };
    return tiers.empty() || (all(tiers, gives) && all(problem.windows, costs));
}

}  // namespace

Scopes::Scopes(const BidProblem& problem) : problem_(problem), bids_on_(problem.dimensions()) {
    for (const Bid& bid : problem.bids) bids_on_[bid.dimension] += problem.items[bid.item].max_count > 0;
}

Scope Scopes::of(const Row& row) const {
    const bool is_owned = row.owner != Row::always;
    if (is_by_item(row.measure)) return is_owned ? Scope::other : Scope::selection;
    if (is_owned) return Scope::supplier;
    if (row.terms.size() == 0) return Scope::selection;
    const Bid& first = problem_.bids[problem_.terms[row.terms.first].index];
    bool one_supplier = true, counts_line = row.terms.size() == bids_on_[first.dimension];
    for (const uint32_t k : row.terms) {
        const auto& [index, weight] = problem_.terms[k];
        one_supplier &= problem_.bids[index].item == first.item;
        counts_line &= problem_.bids[index].dimension == first.dimension && weight == 1;
    }
    if (counts_line && row.measure == Measure::lines && row.at_most == 1 && row.at_least <= 1 &&
        problem_.demand[first.dimension] > 0)
        return Scope::single_source;
    return one_supplier ? Scope::supplier : Scope::other;
}

bool applies(const BidProblem& problem) {
    const Scopes scopes(problem);
    bool has_own_rules = !problem.tiers.empty();
    for (const Row& row : problem.rows) {
        const Scope scope = scopes.of(row);
        if (scope == Scope::other) return false;
        has_own_rules |= scope == Scope::supplier;
    }
    return has_own_rules && rebates_only_help(problem) &&
           all(problem.items, [](const Item& item) { return item.max_count <= 1; }) &&
           all(problem.windows, [](const Window& window) { return window.lower > 0 || window.offset == 0; });
}

}  // namespace coverpack::supplier
