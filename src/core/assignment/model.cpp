#include "assignment/model.hpp"

#include <new>
#include <numeric>

#include "base/check.hpp"
#include "base/safe.hpp"
#include "lp/fill.hpp"

namespace coverpack::assignment {
namespace {

// Makes the lot a divisor of the quantity too.
void divide(int64_t& lot, double quantity) {
    if (lot != 1) lot = std::gcd(lot, static_cast<int64_t>(quantity));
}

}  // namespace

Model::Model(const Problem& problem, const Incumbent& blank, WorkCounter& effort)
    : problem(problem),
      blank(blank),
      n(problem.n),
      m(problem.m),
      limits(n),
      demand(m),
      capacity(m),
      lots(m),
      memory(std::max(effort.monitor().memory_limit(), least_memory)) {
    if (n * m > std::numeric_limits<Index>::max() / 2) throw std::bad_alloc();
    for (size_t item = 0; item < n; ++item) {
        int64_t count = 0;
        double dearest = 0;
        for (size_t j = 0; j < m; ++j) {
            const Window cell = window(item, j);
            if (!usable(cell)) continue;
            ++count;
            capacity[j] += whole(cell.upper);
            divide(lots[j], cell.lower), divide(lots[j], cell.upper);
            dearest = std::max(dearest, std::abs(cell.offset) + std::abs(cell.unit) * cell.upper);
        }
        unusable += m - count;
        const int64_t most = std::min(count, problem.max_per_item[item]);
        possible &= problem.min_per_item[item] <= most;
        limits[item] = {static_cast<int>(std::min(most, problem.min_per_item[item])), static_cast<int>(most)};
        coupled |= most > 0 && limits[item].least < count && (limits[item].least > 0 || most < count);
        ceiling += dearest * static_cast<double>(most);
        effort.spend(m);
    }
    ceiling = safe::upper(ceiling, static_cast<double>(n + 4));
    for (size_t j = 0; j < m; ++j) {
        demand[j] = whole(problem.demand[j]);
        divide(lots[j], problem.demand[j]);
        if (problem.capacity[j] < infinity && whole(problem.capacity[j]) < capacity[j]) {
            capacity[j] = whole(problem.capacity[j]);
            divide(lots[j], problem.capacity[j]);
        }
        lots[j] = std::max<int64_t>(lots[j], 1);
        possible &= demand[j] <= capacity[j];
    }
}

void Model::offer(Switches switches, Incumbent& incumbent, WorkCounter& effort) const {
    std::vector<double> quantities = lp::fill(problem, switches.data());
    const Verdict verdict = check(problem, switches.data(), quantities.data());
    if (!verdict.fault) incumbent.offer({std::move(switches), std::move(quantities)}, verdict.cost);
    effort.spend(n * m + 8 * n);
}

bool Model::keeps_item_limits(const std::vector<Index>& cells) const {
    std::vector<int> counts(n);
    for (const Index cell : cells) ++counts[cell / m];
    return std::equal(counts.begin(), counts.end(), limits.begin(),
                      [](int count, Limits limit) { return limit.least <= count && count <= limit.most; });
}

void Model::offer_cells(const std::vector<Index>& cells, Incumbent& incumbent, WorkCounter& effort) const {
    effort.count(n + 8 * cells.size());
    if (!keeps_item_limits(cells)) return;
    const auto switches = [cells, count = n * m] {
        Switches on(count);
        for (const Index cell : cells) on[cell] = 1;
        return on;
    };
    std::vector<Int128> totals(m);
    std::vector<std::pair<Index, double>> quantities;
    Money cost;
    bool is_rigid = true;
    for (const Index cell : cells) {
        const Window given = window(cell / m, cell % m);
        if (!usable(given)) return;
        is_rigid &= given.lower == given.upper;
        totals[cell % m] += whole(given.lower);
        quantities.emplace_back(cell, given.lower);
        cost += given.value_at(given.lower);
    }
    if (!is_rigid) return offer(switches(), incumbent, effort);
    for (size_t j = 0; j < m; ++j) {
        if (totals[j] < demand[j] || totals[j] > capacity[j]) return;
    }
    incumbent.offer(cost, [switches, quantities = std::move(quantities)] {
        Solution solution{switches(), {}};
        solution.quantities.resize(solution.selected.size());
        for (const auto& [cell, quantity] : quantities) solution.quantities[cell] = quantity;
        return solution;
    });
}

}  // namespace coverpack::assignment
