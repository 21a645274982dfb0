#include "selection/table.hpp"

#include <numeric>

namespace coverpack::selection {
namespace {

constexpr size_t items_a_block = 1024;  // one block of the problem stays in cache for all its dimensions

double cost_at(const Window& window, double quantity) { return window.offset + window.unit * quantity; }

// Without a capacity, a unit that pays is always taken.
Window worthwhile(const Problem& problem, size_t cell, size_t j, size_t index) {
    Window window = problem.useful_window(cell, j, index);
    if (window.unit < 0 && problem.capacity[j] == infinity) window.lower = std::max(window.lower, window.upper);
    return window;
}

// Without a capacity, quantity past the demand counts for nothing. Saying so tightens the relaxation.
Window tightened(const Problem& problem, size_t j, const Window& window) {
    const double demand = problem.demand[j];
    if (window.lower <= demand || problem.capacity[j] < infinity) return window;
    const bool exact = std::abs(window.offset) + std::abs(window.unit * window.lower) < 0x1p53;
    return exact ? Window{demand, demand, 0, cost_at(window, window.lower)} : window;
}

bool usable(const Problem& problem, size_t cell, size_t j, size_t index) {
    const Window window = problem.useful_window(cell, j, index);
    return window.lower <= window.upper && window.upper < infinity;
}

void set_first(Column& column, size_t item, const Window& window) {
    column.lower[item] = window.lower;
    column.upper[item] = window.upper;
    column.unit[item] = window.unit;
    if (window.offset == 0) return;
    column.offset.resize(column.lower.size());
    column.offset[item] = window.offset;
}

// Copies a cell's usable windows; false if it has none.
bool copy_cell(const Problem& problem, size_t item, size_t j, Column& column) {
    const size_t cell = item * problem.m + j;
    bool any = false;
    for (size_t k = 0; k < problem.window_count(cell); ++k) {
        if (!usable(problem, cell, j, k)) continue;
        const Window window = tightened(problem, j, worthwhile(problem, cell, j, k));
        if (any) {
            column.further.push_back(window);
        } else {
            set_first(column, item, window);
        }
        any = true;
    }
    if (problem.windows) column.further_start[item + 1] = column.further.size();
    return any;
}

// What one item can do, over all its windows.
struct Reach {
    double least_cost, most_cost;
    bool may_idle;  // it can be on and supply nothing, at no cost beyond its fixed one
};

// Adds up the columns to see whether the totals are in reach, and bounds the cost from both sides.
class Survey {
  public:
    explicit Survey(Table& table) : table_(table), least_(table.m), most_(table.m) {}

    void add(size_t first, size_t end) {
        reach_.resize(end - first);
        for (size_t i = first; i < end; ++i) reach_[i - first] = {table_.fixed[i], table_.fixed[i], true};
        for (size_t j = 0; j < table_.m; ++j) {
            for (size_t i = first; i < end; ++i) {
                if (table_.forced[i] >= 0) add_cell(i, j, reach_[i - first]);
            }
        }
        for (size_t i = first; i < end; ++i) {
            if (table_.forced[i] >= 0) add_item(i, reach_[i - first]);
        }
    }

    void conclude() {
        const double rounding = 4 * epsilon * static_cast<double>(table_.n + table_.m) * size_;
        table_.floor -= rounding;
        table_.ceiling += rounding + (size_ > 0 ? 1e-6 * size_ : 1);
        for (size_t j = 0; j < table_.m; ++j) {
            const Range& total = table_.columns[j].total;
            table_.impossible |= total.least > total.most || most_[j] < whole(total.least);
            table_.impossible |= total.most < infinity && least_[j] > whole(total.most);
        }
        table_.impossible |= std::max(table_.count.least, on_) > std::min(table_.count.most, available_);
    }

  private:
    void add_cell(size_t item, size_t j, Reach& reach) {
        const Column& column = table_.columns[j];
        Range quantity{infinity, 0}, cost{infinity, -infinity};
        bool may_idle = false;
        for (size_t k = 0; k < column.count(item); ++k) {
            const Window window = column.window(item, k);
            const double low = cost_at(window, window.lower), high = cost_at(window, window.upper);
            quantity = {std::min(quantity.least, window.lower), std::max(quantity.most, window.upper)};
            cost = {std::min({cost.least, low, high}), std::max({cost.most, low, high})};
            may_idle |= window.lower == 0 && window.offset <= 0;
            size_ += std::abs(window.offset) + std::abs(window.unit) * window.upper;
        }
        most_[j] += whole(quantity.most);
        if (table_.forced[item] > 0) least_[j] += whole(quantity.least);
        reach = {reach.least_cost + cost.least, reach.most_cost + cost.most, reach.may_idle && may_idle};
    }

    void add_item(size_t item, const Reach& reach) {
        const bool unlimited = table_.count.most >= static_cast<double>(table_.n);
        if (reach.may_idle && table_.fixed[item] <= 0 && unlimited) table_.forced[item] = 1;
        table_.floor += std::min(0.0, reach.least_cost);
        table_.ceiling += std::max(0.0, reach.most_cost);
        size_ += std::abs(table_.fixed[item]);
        on_ += table_.forced[item];
        available_ += 1;
    }

    Table& table_;
    std::vector<Int128> least_, most_;
    std::vector<Reach> reach_;
    double size_ = 0, on_ = 0, available_ = 0;
};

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

void allocate(Table& table, bool further) {
    table.fixed.resize(table.n);
    table.forced.resize(table.n);
    table.columns.resize(table.m);
    for (Column& column : table.columns) {
        for (auto* values : {&column.lower, &column.upper, &column.unit}) values->resize(table.n);
        if (further) column.further_start.resize(table.n + 1);
    }
}

// The true quantity behind one that `tightened` may have cut to the demand.
double true_quantity(const Problem& problem, size_t cell, size_t j, double quantity) {
    double found = quantity;
    Money least;
    bool any = false;
    for (size_t k = 0; k < problem.window_count(cell); ++k) {
        if (!usable(problem, cell, j, k)) continue;
        const Window window = worthwhile(problem, cell, j, k);
        if (window.upper < quantity) continue;
        Money cost;
        cost.add(window.offset);
        cost.add(window.unit, std::max(window.lower, quantity));
        if (!any || cost < least) least = cost, found = std::max(window.lower, quantity), any = true;
    }
    return found;
}

}  // namespace

Table presolve(const Problem& problem, Monitor& monitor) {
    Table table;
    table.n = problem.n;
    table.m = problem.m;
    table.count = {static_cast<double>(problem.min_selected), static_cast<double>(problem.max_selected)};
    table.whole_money = problem.whole_money;
    allocate(table, problem.windows != nullptr);
    Survey survey(table);
    for (size_t first = 0; first < table.n; first += items_a_block) {
        if (monitor.should_stop()) return table;
        const size_t end = std::min(table.n, first + items_a_block);
        for (size_t item = first; item < end; ++item) {
            table.fixed[item] = problem.fixed_cost(item);
            table.forced[item] = problem.forced ? problem.forced[item] : 0;
        }
        for (size_t j = 0; j < table.m; ++j) {
            for (size_t item = first; item < end; ++item) {
                if (copy_cell(problem, item, j, table.columns[j])) continue;
                table.impossible |= problem.required(item);
                table.forced[item] = -1;
            }
        }
        survey.add(first, end);
    }
    for (size_t j = 0; j < table.m; ++j) {
        table.columns[j].total = {problem.demand[j], problem.capacity[j]};
        round_total(table.columns[j]);
    }
    survey.conclude();
    return table;
}

Table sample(const Table& table, size_t ratio) {
    Table part;
    part.n = table.n / ratio;
    part.m = table.m;
    part.whole_money = table.whole_money;
    part.ceiling = table.ceiling;
    allocate(part, !table.columns[0].further_start.empty());
    const double share = static_cast<double>(part.n) / static_cast<double>(table.n);
    const auto scaled = [&](Range range) { return Range{std::floor(range.least * share), std::ceil(range.most * share)}; };
    // One item of each run of `ratio`, at a scrambled place, so that neither order nor period misleads.
    const auto pick = [&](size_t k) { return k * ratio + (k * 0x9E3779B97F4A7C15u >> 40) % ratio; };
    part.count = scaled(table.count);
    for (size_t k = 0; k < part.n; ++k) part.fixed[k] = table.fixed[pick(k)], part.forced[k] = table.forced[pick(k)];
    for (size_t j = 0; j < part.m; ++j) {
        const Column& source = table.columns[j];
        Column& column = part.columns[j];
        column.total = scaled(source.total);
        for (size_t k = 0; k < part.n; ++k) {
            set_first(column, k, source.window(pick(k)));
            for (size_t w = 1; w < source.count(pick(k)); ++w) column.further.push_back(source.window(pick(k), w));
            if (!column.further_start.empty()) column.further_start[k + 1] = column.further.size();
        }
    }
    return part;
}

void postsolve(const Problem& problem, const Table& table, Solution& solution) {
    auto spare = std::count(solution.selected.begin(), solution.selected.end(), 1) - static_cast<ptrdiff_t>(problem.min_selected);
    for (size_t item = 0; item < table.n; ++item) {
        if (!solution.selected[item]) continue;
        bool idle = true;
        for (size_t j = 0, cell = item * table.m; j < table.m; ++j, ++cell) {
            double& quantity = solution.quantities[cell];
            if (quantity == problem.demand[j] && problem.capacity[j] == infinity) {
                quantity = true_quantity(problem, cell, j, quantity);
            }
            idle &= quantity == 0;
        }
        // An item that supplies nothing and earns nothing is no part of the award.
        if (idle && table.fixed[item] == 0 && spare > 0 && !problem.required(item)) solution.selected[item] = 0, --spare;
    }
}

}  // namespace coverpack::selection
