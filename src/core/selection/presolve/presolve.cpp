#include "selection/presolve/presolve.hpp"

#include <numeric>
#include <optional>

#include "base/statistics.hpp"
#include "base/vectorised.hpp"

namespace coverpack::selection {
namespace {

constexpr size_t items_a_block = 512;  // one block of the problem stays in cache for all its dimensions

// A cell's window, unless it is of no use. Without a capacity, a unit that pays is always taken.
std::optional<Window> worthwhile(const Problem& problem, size_t cell, size_t j, size_t index) {
    Window window = problem.useful_window(cell, j, index);
    if (window.lower > window.upper || window.upper == infinity) return {};
    if (window.unit < 0 && problem.capacity[j] == infinity) window.lower = window.upper;
    return window;
}

// Without a capacity, quantity past the demand counts for nothing. Saying so tightens the relaxation.
Window tightened(const Problem& problem, size_t j, const Window& window) {
    const double demand = problem.demand[j];
    if (window.lower <= demand || problem.capacity[j] < infinity) return window;
    const bool exact = safe::is_exact(std::abs(window.offset) + std::abs(window.unit * window.lower));
    return exact ? Window{demand, demand, 0, window.offset + window.unit * window.lower} : window;
}

// Copies a cell's usable windows; false if it has none.
bool copy_cell(const Problem& problem, size_t item, size_t j, Table& table) {
    Column& column = table.columns[j];
    const size_t cell = item * problem.m + j;
    bool any = false;
    for (size_t k = 0; k < problem.window_count(cell); ++k) {
        const std::optional<Window> useful = worthwhile(problem, cell, j, k);
        if (!useful) {
            ++table.removed_windows;
            continue;
        }
        const Window window = tightened(problem, j, *useful);
        if (any) {
            column.further.push_back(window);
        } else {
            column.set_first(item, window);
        }
        any = true;
    }
    if (problem.windows) column.further_start[item + 1] = column.further.size();
    return any;
}

// The usual case of `copy_cell`, for a block of items; false if some cell needs more than this.
COVERPACK_VECTORISED bool copy_plain(const Problem& problem, size_t first, size_t end, size_t j,
                                     Column& column) {
    const double demand = problem.demand[j], capacity = problem.capacity[j], sign = problem.sign;
    const double most_lower = capacity < infinity ? capacity : demand,
                 least_unit = capacity < infinity ? -infinity : 0;
    const double *lowers = problem.lower + j, *uppers = problem.upper + j, *units = problem.unit + j;
    double *to_lower = column.lower.data(), *to_upper = column.upper.data(), *to_unit = column.unit.data(),
           unusual = 0;
    const size_t m = problem.m;
#pragma omp simd reduction(+ : unusual)
    for (size_t item = first; item < end; ++item) {
        const double lower = lowers[item * m], upper = uppers[item * m], unit = sign * units[item * m];
        const double needed = unit < 0 ? capacity : lower > demand ? lower : demand;
        const double limit = needed < capacity ? needed : capacity;
        to_lower[item] = lower;
        to_upper[item] = upper < limit ? upper : limit;
        to_unit[item] = unit;
        unusual +=
            (lower > upper ? 1.0 : 0.0) + (lower > most_lower ? 1.0 : 0.0) + (unit < least_unit ? 1.0 : 0.0);
    }
    return unusual == 0;
}

// Sums over the windows of one dimension.
struct Survey {
    double offered = 0, gains = 0, size = 0;
};

void survey_block(const Table& table, const Column& column, size_t first, size_t end, Survey& survey) {
    for (size_t item = first; item < end; ++item) {
        if (table.forced[item] < 0) continue;
        double most = 0;
        for (size_t k = 0; k < column.count(item); ++k) {
            const Window window = column.window(item, k);
            survey.gains += std::min(window.offset, 0.0) + std::min(window.unit, 0.0) * window.upper;
            survey.size += std::abs(window.offset) + std::abs(window.unit) * window.upper;
            most = std::max(most, window.upper);
        }
        survey.offered += most;
    }
}

// Whether an item can be on and supply nothing.
bool may_idle(const Table& table, size_t item) {
    return std::all_of(table.columns.begin(), table.columns.end(), [&](const Column& column) {
        return column.window(item).lower == 0 && column.window(item).offset <= 0;
    });
}

void copy_block(const Problem& problem, size_t first, size_t end, Table& table) {
    for (size_t item = first; item < end; ++item) table.fixed[item] = problem.fixed_cost(item);
    if (problem.forced) std::copy(problem.forced + first, problem.forced + end, &table.forced[first]);
    for (size_t j = 0; j < table.m; ++j) {
        if (!problem.windows && copy_plain(problem, first, end, j, table.columns[j])) continue;
        for (size_t item = first; item < end; ++item) {
            if (copy_cell(problem, item, j, table)) continue;
            table.columns[j].set_first(item, {});
            table.impossible |= problem.required(item);
            table.forced[item] = -1;
        }
    }
    for (size_t item = first; item < end && problem.max_selected >= table.n; ++item) {
        if (table.fixed[item] <= 0 && table.forced[item] == 0 && may_idle(table, item))
            table.forced[item] = 1;
    }
}

// Bounds the cost from both sides, and sees whether the totals are in reach. A sum of quantities is exact
// as long as it is below a total.
void conclude(const std::vector<Survey>& surveys, Table& table) {
    Survey all;
    auto terms = static_cast<double>(table.n * (table.m + 1) + 4);
    for (const double fixed : table.fixed) all.gains += std::min(fixed, 0.0), all.size += std::abs(fixed);
    for (size_t j = 0; j < table.m; ++j) {
        const Range& total = table.columns[j].total;
        table.impossible |= total.least > std::min(total.most, surveys[j].offered);
        all.gains += surveys[j].gains;
        all.size += surveys[j].size;
        terms += static_cast<double>(table.columns[j].further.size());
    }
    table.impossible |= table.count.least > table.count.most;
    table.floor = safe::lower(all.gains, terms);
    table.ceiling = all.size > 0 ? safe::upper(all.size + all.gains, 2 * all.size, terms) : 1;
}

// If every quantity is a rigid multiple of some number, so is the total.
void round_total(Column& column) {
    int64_t divisor = 0;
    for (size_t item = 0; item < column.lower.size(); ++item) {
        for (size_t k = 0; k < column.count(item); ++k) {
            const Window window = column.window(item, k);
            divisor = std::gcd(divisor, static_cast<int64_t>(window.lower));
            if (window.lower < window.upper || divisor == 1) return;
        }
    }
    if (divisor == 0) return;
    const auto step = static_cast<double>(divisor);
    column.total.least += std::fmod(step - std::fmod(column.total.least, step), step);
    if (column.total.most < infinity) column.total.most -= std::fmod(column.total.most, step);
}

// The true quantity behind one that `tightened` may have cut to the demand.
double true_quantity(const Problem& problem, size_t cell, size_t j, double quantity) {
    double found = quantity;
    std::optional<Money> least;
    for (size_t k = 0; k < problem.window_count(cell); ++k) {
        const std::optional<Window> window = worthwhile(problem, cell, j, k);
        if (!window || window->upper < quantity) continue;
        const Money cost = window->value_at(std::max(window->lower, quantity));
        if (!least || cost < *least) least = cost, found = std::max(window->lower, quantity);
    }
    return found;
}

}  // namespace

Table presolve(const Problem& problem, Monitor& monitor) {
    Table table(problem.n, problem.m, problem.windows != nullptr);
    table.count = {static_cast<double>(problem.min_selected), static_cast<double>(problem.max_selected)};
    table.whole_money = problem.whole_money;
    std::vector<Survey> surveys(table.m);
    for (size_t first = 0; first < table.n; first += items_a_block) {
        if (first > 0 && monitor.should_stop()) return table;
        const size_t end = std::min(table.n, first + items_a_block);
        copy_block(problem, first, end, table);
        for (size_t j = 0; j < table.m; ++j) survey_block(table, table.columns[j], first, end, surveys[j]);
    }
    for (size_t j = 0; j < table.m; ++j) {
        table.columns[j].total = {problem.demand[j], problem.capacity[j]};
        round_total(table.columns[j]);
    }
    conclude(surveys, table);
    const auto count_free = [&](const int8_t* forced) { return std::count(forced, forced + table.n, 0); };
    Statistics& statistics = monitor.statistics();
    statistics.ran(Method::presolve);
    statistics.removed_items =
        (problem.forced ? count_free(problem.forced) : table.n) - count_free(table.forced.data());
    statistics.removed_windows = table.removed_windows;
    return table;
}

void postsolve(const Problem& problem, Solution& solution) {
    auto spare = std::count(solution.selected.begin(), solution.selected.end(), 1) -
                 static_cast<ptrdiff_t>(problem.min_selected);
    for (size_t item = 0; item < problem.n; ++item) {
        if (!solution.selected[item]) continue;
        bool idle = true;
        for (size_t j = 0, cell = item * problem.m; j < problem.m; ++j, ++cell) {
            double& quantity = solution.quantities[cell];
            if (quantity == problem.demand[j] && problem.capacity[j] == infinity) {
                quantity = true_quantity(problem, cell, j, quantity);
            }
            idle &= quantity == 0;
        }
        // An item that supplies nothing and earns nothing is no part of the award.
        if (idle && problem.fixed[item] == 0 && spare > 0 && !problem.required(item))
            solution.selected[item] = 0, --spare;
    }
}

}  // namespace coverpack::selection
