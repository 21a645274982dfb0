#include "bids/presolve.hpp"

#include <tuple>

#include "base/safe.hpp"

namespace coverpack {
namespace {

// Moves the ends of the windows to whole packs. A pack that then says nothing becomes 1.
void align_to_packs(BidProblem& problem) {
    for (Bid& bid : problem.bids) {
        if (bid.pack == 1) continue;
        const bool is_single = problem.items[bid.item].max_count <= 1;
        bool is_implied = true;
        for (const uint32_t k : bid.windows) {
            Window& window = problem.windows[k];
            const double lower = std::ceil(window.lower / bid.pack) * bid.pack;
            if (is_single)
                window.lower = lower, window.upper = std::floor(window.upper / bid.pack) * bid.pack;
            is_implied &=
                window.lower > window.upper || (window.lower == window.upper && window.lower == lower);
        }
        if (is_implied) bid.pack = 1;
    }
}

class RowSimplifier {
  public:
    explicit RowSimplifier(BidProblem& problem) : problem_(problem) {}

    // False if some row cannot hold.
    bool run() { return simplify() && (!has_news_ || simplify()); }

  private:
    bool simplify() {
        std::vector<Row> kept;
        for (Row row : problem_.rows) {
            drop_idle_terms(row);
            if (row.terms.size() == 1 && is_by_item(row.measure) && turn_into_bounds(row)) {
                has_news_ = true;
            } else if (!drop_idle_sides(row)) {
                if (row.owner == Row::always) return false;
                problem_.items[row.owner].max_count = 0, has_news_ = true;
            } else if (row.at_least > -infinity || row.at_most < infinity) {
                kept.push_back(with_owner(row));
            }
        }
        problem_.rows = std::move(kept);
        merge_repeats();
        return true;
    }

    const Item& item_of(const Row& row, const Term& term) const {
        return problem_.items[is_by_item(row.measure) ? term.index : problem_.bids[term.index].item];
    }

    Term* terms_of(const Row& row) const { return problem_.terms.data() + row.terms.first; }

    // A row over all items keeps those that are ruled out, so that it is still seen to count them all.
    void drop_idle_terms(Row& row) {
        Term *first = terms_of(row), *stop = first + row.terms.size();
        const bool is_over_all = is_by_item(row.measure) && row.terms.size() == problem_.items.size();
        stop = std::remove_if(first, stop, [&](const Term& term) {
            return term.weight == 0 || (!is_over_all && item_of(row, term).max_count == 0);
        });
        row.terms.stop = row.terms.first + static_cast<uint32_t>(stop - first);
        const auto by_index = [](const Term& a, const Term& b) { return a.index < b.index; };
        if (!std::is_sorted(first, stop, by_index)) std::sort(first, stop, by_index);
        const auto is_single = [&](const Term& term) { return item_of(row, term).max_count <= 1; };
        if (row.measure == Measure::count && std::all_of(first, stop, is_single))
            row.measure = Measure::selected;
    }

    // False if the row leaves a gap between 0 and the least count.
    bool turn_into_bounds(const Row& row) {
        const auto [index, weight] = *terms_of(row);
        Item& item = problem_.items[index];
        const double least = std::ceil((weight > 0 ? row.at_least : row.at_most) / weight);
        const double most = std::floor((weight > 0 ? row.at_most : row.at_least) / weight);
        const bool is_flag = row.measure == Measure::selected, is_owned = row.owner != Row::always;
        if (is_owned && !is_flag && least > 1) return false;
        if (!is_flag || most < 1) item.max_count = std::min(item.max_count, std::max(0.0, most));
        if (is_flag && least > 1) item.max_count = 0;
        if (!is_owned) item.min_count = std::max(item.min_count, most < 0 ? 1 : least);
        return true;
    }

    // The least and the most that a term measures.
    std::pair<double, double> range_of(const Row& row, const Term& term) const {
        const Item& item = item_of(row, term);
        if (row.measure == Measure::count) return {item.min_count, item.max_count};
        if (row.measure == Measure::selected) return {item.min_count > 0, item.max_count > 0};
        double least = 0, most = 0;
        for (const uint32_t k : problem_.bids[term.index].windows) {
            const Window& window = problem_.windows[k];
            if (window.lower > window.upper) continue;
            const double quantity = window.upper * item.max_count;
            if (row.measure != Measure::spend) {
                most = std::max(most, row.measure == Measure::lines ? std::min(1.0, quantity) : quantity);
                continue;
            }
            least = std::min(least, std::min(0.0, window.offset) + std::min(0.0, window.unit * quantity));
            most = std::max(most, std::max(0.0, window.offset) + std::max(0.0, window.unit * quantity));
        }
        return {least, most};
    }

    // False if the row cannot hold.
    bool drop_idle_sides(Row& row) const {
        double least = 0, most = 0, size = 0;
        for (const uint32_t k : row.terms) {
            const Term& term = problem_.terms[k];
            const auto [low, high] = range_of(row, term);
            least += term.weight * (term.weight > 0 ? low : high);
            most += term.weight * (term.weight > 0 ? high : low);
            size += std::abs(term.weight) * (std::abs(low) + std::abs(high));
        }
        const double error = safe::is_exact(size) ? 0 : safe::error(size, row.terms.size() + 4);
        const bool is_from_zero = row.measure >= Measure::lines && row.measure != Measure::spend;
        const auto all = [&](auto holds) {
            return std::all_of(terms_of(row), terms_of(row) + row.terms.size(), holds);
        };
        if (!is_from_zero || !all([](const Term& term) { return term.weight > 0; })) least -= error;
        most += error;
        if (std::max(least, row.at_least) > std::min(most, row.at_most)) return false;
        if (row.at_least <= least) row.at_least = -infinity;
        if (row.at_most >= most) row.at_most = infinity;
        return true;
    }

    Row with_owner(Row row) const {
        if (is_by_item(row.measure) || row.terms.size() == 0 || row.at_least > 0 || row.at_most < 0)
            return row;
        const uint32_t item = problem_.bids[terms_of(row)[0].index].item;
        if (problem_.bids[terms_of(row)[row.terms.size() - 1].index].item == item) row.owner = item;
        return row;
    }

    // Orders rows by what they add up; 0 if that is the same.
    int compare(const Row& a, const Row& b) const {
        const std::tuple left(a.measure, a.owner, a.terms.size()), right(b.measure, b.owner, b.terms.size());
        if (left != right) return left < right ? -1 : 1;
        for (uint32_t k = 0; k < a.terms.size(); ++k) {
            const std::pair x(terms_of(a)[k].index, terms_of(a)[k].weight),
                y(terms_of(b)[k].index, terms_of(b)[k].weight);
            if (x != y) return x < y ? -1 : 1;
        }
        return 0;
    }

    void merge_repeats() {
        std::vector<Row>& rows = problem_.rows;
        std::sort(rows.begin(), rows.end(), [&](const Row& a, const Row& b) { return compare(a, b) < 0; });
        size_t kept = 0;
        for (const Row& row : rows) {
            if (kept == 0 || compare(rows[kept - 1], row) != 0) rows[kept++] = row;
            rows[kept - 1].at_least = std::max(rows[kept - 1].at_least, row.at_least);
            rows[kept - 1].at_most = std::min(rows[kept - 1].at_most, row.at_most);
        }
        has_news_ |= kept < rows.size();
        rows.resize(kept);
    }

    BidProblem& problem_;
    bool has_news_ = false;  // bounds or limits have changed, so that a second pass may find more
};

}  // namespace

Presolved presolve(BidProblem problem) {
    Presolved presolved;
    align_to_packs(problem);
    presolved.ending = cut_to_needs(problem);
    const auto is_impossible = [](const Item& item) { return item.min_count > item.max_count; };
    presolved.is_impossible = !RowSimplifier(problem).run() ||
                              std::any_of(problem.items.begin(), problem.items.end(), is_impossible);
    align_to_packs(problem);
    const auto is_void = [&](const Tier& tier) {
        return problem.items[tier.item].max_count == 0 || (tier.rate == 0 && tier.amount == 0);
    };
    problem.tiers.erase(std::remove_if(problem.tiers.begin(), problem.tiers.end(), is_void),
                        problem.tiers.end());
    presolved.problem = std::move(problem);
    return presolved;
}

}  // namespace coverpack
