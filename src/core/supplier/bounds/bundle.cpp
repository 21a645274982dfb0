#include "supplier/bounds/bundle.hpp"

#include <utility>

namespace coverpack::supplier {
namespace {

constexpr uint32_t most_idle = 3;
constexpr size_t most_columns = 24;  // of a supplier

// `ranges` holds the supplier's range for each line, and `needed` counts those that start above 0.
bool is_allowed(const Pattern& pattern, const std::vector<const Range*>& ranges, size_t needed) {
    for (const Pattern::Entry& entry : pattern.entries) {
        if (entry.offer == none) break;
        const Range* range = ranges[entry.row];
        if (!range || range->offer != entry.offer || entry.steps < range->low || entry.steps > range->high)
            return false;
        needed -= range->low > 0;
    }
    return needed == 0 || pattern.deal == 0;
}

bool is_same(const Pattern& a, const Pattern& b) {
    const auto same = [](const auto& x, const auto& y) { return x.row == y.row && x.steps == y.steps; };
    return a.deal == b.deal &&
           std::equal(a.entries.begin(), a.entries.end(), b.entries.begin(), b.entries.end(), same);
}

template <class Test>
void drop_if(std::vector<Column>& columns, Test test) {
    columns.erase(std::remove_if(columns.begin(), columns.end(), test), columns.end());
}

}  // namespace

double Bundle::restrict_to(const Domain& domain) {
    double lost = 0;
    std::vector<const Range*> ranges(domain.rows().size());
    for (uint32_t i = 0; i < columns.size(); ++i) {
        if (!domain.has_changed(i, checked_at)) continue;
        size_t needed = 0;
        if (domain.deals(i) != closed) {
            for (const Range& range : domain.menu(i)) ranges[range.line] = &range, needed += range.low > 0;
        }
        drop_if(columns[i], [&](const Column& column) {
            if (domain.deals(i) >> column.deal & 1 && is_allowed(column, ranges, needed))
                return domain.deals(i) == closed;
            lost += column.weight;
            return true;
        });
    }
    checked_at = domain.changes();
    return lost;
}

void Bundle::drop_idle() {
    for (auto& own : columns) drop_if(own, [](const Column& column) { return column.idle > most_idle; });
}

const Column* Bundle::heaviest(uint32_t supplier, Deals deals) const {
    const Column* found = nullptr;
    for (const Column& column : columns[supplier]) {
        if (deals >> column.deal & 1 && (!found || column.weight > found->weight)) found = &column;
    }
    return found;
}

double Bundle::weight_of(uint32_t supplier, Deals deals) const {
    double weight = 0;
    for (const Column& column : columns[supplier]) weight += deals >> column.deal & 1 ? column.weight : 0;
    return weight;
}

size_t Bundle::bytes() const {
    size_t total = (centre.prices.size() + centre.shares.size()) * sizeof(double);
    for (const auto& own : columns) {
        total += sizeof own + own.capacity() * sizeof(Column);
        for (const Column& column : own) total += column.entries.capacity() * sizeof(Pattern::Entry);
    }
    return total;
}

void Bundle::learn(const Model& model, const Domain& domain, const Relaxation& relaxation, const Dual& dual) {
    for (const uint32_t i : domain.suppliers()) {
        std::vector<Column>& own = columns[i];
        const Pattern& pattern = relaxation.pattern(i);
        const bool may_be_stale = model.suppliers[i].has_several_rules;
        Column *place = nullptr, *spare = nullptr;
        for (Column& column : own) {
            column.idle = column.weight > 0 ? 0 : column.idle + 1;
            // With other multipliers on the rules, a pattern may have seemed cheaper than any is.
            if (may_be_stale) column.cost += std::max(0.0, dual.shares[i] - column.net_cost(dual.prices));
            if (is_same(column, pattern)) place = &column;
            if (!spare || std::pair(spare->idle, column.weight) < std::pair(column.idle, spare->weight))
                spare = &column;
        }
        if (!place) {
            const bool is_spare = spare && (spare->idle > most_idle || own.size() >= most_columns);
            place = is_spare ? spare : &own.emplace_back();
            place->weight = 0;
        }
        static_cast<Pattern&>(*place) = pattern;
        place->idle = 0;
    }
}

}  // namespace coverpack::supplier
