#include "selection/presolve/core.hpp"

#include <utility>

#include "base/settings.hpp"

namespace coverpack::selection {
namespace {

// The room that a cell of an item outside the core has to move, up or down, and the cost of each unit.
struct Room {
    double unit, width;
    uint32_t item;

    bool operator<(const Room& other) const {
        return unit != other.unit ? unit < other.unit : item < other.item;
    }
};

// An optimal fill uses the nearest room first, so the rest is idle once the nearest is wider than any
// need or dearer than the reach. Keeps just that much.
void keep_needed(std::vector<Room>& rooms, double price, double need, double reach) {
    double width = 0, cost = 0, all = 0;
    for (const Room& room : rooms) all += room.width;
    const double likely = 1.25 * static_cast<double>(rooms.size()) * (need < all ? need / all : 1);
    size_t end = std::min(static_cast<size_t>(likely) + 8, reach < infinity ? 32 : rooms.size());
    for (size_t done = 0; end < rooms.size(); done = end, end *= 4) {
        std::nth_element(rooms.begin() + done, rooms.begin() + end, rooms.end());
        for (size_t k = done; k < end; ++k) {
            width += rooms[k].width;
            cost += rooms[k].width * (rooms[k].unit - price);
        }
        const auto terms = static_cast<double>(end + 2);
        if (safe::lower(width, terms) > need || safe::lower(cost, terms) > reach) return rooms.resize(end);
    }
}

double most_of(const Row& row, const Cell& cell) {
    double most = 0;
    for (size_t k = cell.first; k < cell.last; ++k) most = std::max(most, row.windows[k].upper);
    return most;
}

class RowBuilder {
  public:
    RowBuilder(const Column& column, double price, double reach, Core& core)
        : column_(column), price_(price), reach_(reach), core_(core) {}

    Row build(const std::vector<uint32_t>& outside) {
        row_.cells.reserve(2 * core_.size() + 64);
        row_.windows.reserve(2 * core_.size() + 64);
        above_.reserve(outside.size());
        below_.reserve(outside.size());
        for (uint32_t k = 0; k < core_.size(); ++k) open(core_.items[k], k);
        for (const uint32_t item : outside) add_outside(item);
        const double resting = static_cast<double>(settled_);
        open_most_.add(resting);
        open_most_.add(-column_.total.least);
        keep_needed(above_, price_, std::max(0.0, column_.total.binding_at(price_) - resting), reach_);
        keep_needed(below_, -price_, std::max(0.0, open_most_.upper()), reach_);
        for (const auto* rooms : {&above_, &below_}) {
            for (const Room& room : *rooms) reopen(room.item);
        }
        row_.total = {std::max(0.0, left_of(column_.total.least)), left_of(column_.total.most)};
        core_.settled += cost_;
        return std::move(row_);
    }

  private:
    double left_of(double total) const {
        return total == infinity ? total : static_cast<double>(whole(total) - settled_);
    }

    // Adds the windows that are within reach of the cell's best.
    void add_windows(uint32_t item) {
        if (column_.count(item) == 1) return row_.windows.push_back(column_.window(item));
        const Window best = favoured_window(column_, item, price_);
        const double limit = safe::upper_sum(reduced_cost(best, price_) + rounding_of(best, price_), reach_);
        for (size_t k = 0; k < column_.count(item); ++k) {
            const Window window = column_.window(item, k);
            if (reduced_cost(window, price_) - rounding_of(window, price_) <= limit)
                row_.windows.push_back(window);
        }
    }

    void add_cell(uint32_t item, uint32_t owner, size_t first) {
        const size_t last = row_.windows.size();
        row_.has_choice |= last - first > 1;
        row_.cells.push_back({owner, item, static_cast<uint32_t>(first), static_cast<uint32_t>(last)});
        open_most_.add(most_of(row_, row_.cells.back()));
    }

    void open(uint32_t item, uint32_t owner) {
        const size_t first = row_.windows.size();
        add_windows(item);
        add_cell(item, owner, first);
    }

    void settle(const Window& window, double sign) {
        const double quantity = sign * favoured_quantity(window, price_);
        settled_ += whole(quantity);
        cost_.add(window.unit, quantity);
        if (window.offset != 0) cost_.add(sign * window.offset);
    }

    void add_outside(uint32_t item) {
        Window window = column_.window(item);
        if (column_.count(item) > 1) {
            const size_t first = row_.windows.size();
            add_windows(item);
            if (row_.windows.size() - first > 1) return add_cell(item, core_.size(), first);
            window = row_.windows.back();
            row_.windows.pop_back();
        }
        settle(window, 1);
        if (window.lower == window.upper) return;
        const bool full = window.unit < price_;
        (full ? below_ : above_)
            .push_back({full ? -window.unit : window.unit, window.upper - window.lower, item});
    }

    void reopen(uint32_t item) {
        settle(favoured_window(column_, item, price_), -1);
        open(item, core_.size());
    }

    const Column& column_;
    double price_, reach_;
    Core& core_;
    Row row_;
    Int128 settled_ = 0;
    Money cost_;
    safe::Sum open_most_;
    std::vector<Room> above_, below_;
};

Row count_row(const Core& core, Range count, size_t outside) {
    Row row;
    const auto taken = static_cast<double>(outside);
    row.total = {std::max(0.0, count.least - taken), count.most - taken};
    row.windows = {{1, 1, 0, 0}};
    for (uint32_t k = 0; k < core.size(); ++k) row.cells.push_back({k, core.items[k], 0, 1});
    return row;
}

void relax(Row& row, uint32_t always_on) {
    double most = 0, of_items = 0, items = 0;
    row.starts.clear(), row.segments.clear();
    row.starts.reserve(row.cells.size());
    row.segments.reserve(row.cells.size() + 3);
    for (const Cell& cell : row.cells) {
        const Window *first = &row.windows[cell.first], *last = first + (cell.last - cell.first);
        const size_t before = row.segments.size();
        row.starts.push_back(add_envelope(first, last, cell.owner, row.segments));
        for (size_t k = before; last - first > 1 && k < row.segments.size(); ++k)
            row.segments[k].cell = static_cast<uint32_t>(&cell - row.cells.data());
        const double upper = most_of(row, cell);
        most += upper;
        if (upper > 0) of_items += upper, items += 1;
    }
    if (!safe::is_exact(most)) most = safe::upper(most, static_cast<double>(row.cells.size()));
    row.target = std::max(row.total.least, std::min(row.total.most, most));
    row.reach = most + row.target;
    row.typical = items > 0 ? of_items / items : 1;
    if (row.target > row.total.least) row.segments.push_back({0, row.target - row.total.least, always_on});
    sort_segments(row.segments);
    row.segments.insert(row.segments.begin(), {-infinity, 0, always_on});
    row.segments.push_back({infinity, 0, always_on});
}

// A multiple of the lower quartile of the cells' sizes, if those are skewed enough.
double giant_width(const Row& row) {
    std::vector<double> sizes;
    for (const Cell& cell : row.cells) {
        if (const double size = most_of(row, cell); size > 0) sizes.push_back(size);
    }
    if (sizes.empty()) return infinity;
    const auto quartile = sizes.begin() + static_cast<ptrdiff_t>(sizes.size() / 4);
    std::nth_element(sizes.begin(), quartile, sizes.end());
    return *std::max_element(quartile, sizes.end()) > 16 * *quartile ? 4 * *quartile : infinity;
}

}  // namespace

std::shared_ptr<const Core> make_core(const Table& table, const SharedBranch& branch,
                                      std::vector<uint32_t> items, double reach, Monitor& monitor) {
    const auto shared = std::make_shared<Core>();
    Core& core = *shared;
    core.items = std::move(items);
    core.branch = branch;
    core.whole_money = table.whole_money;
    std::vector<uint8_t> inside(table.n);
    for (const uint32_t item : core.items) inside[item] = 1, core.fixed.push_back(table.fixed[item]);
    std::vector<uint32_t> outside(table.n);
    size_t on = 0;
    for (uint32_t item = 0; item < table.n; ++item) {
        outside[on] = item;
        on += (branch->reduced[item] < 0) & !inside[item];
    }
    outside.resize(on);
    for (const uint32_t item : outside) core.settled.add(table.fixed[item]);
    for (size_t j = 0; j <= table.m; ++j) {
        Row row = j < table.m ? RowBuilder(table.columns[j], branch->prices[j], reach, core).build(outside)
                              : count_row(core, branch->count, outside.size());
        core.impossible |= row.total.least > row.total.most || monitor.should_stop();
        if (core.impossible) break;
        relax(row, core.size());
        if (row.has_choice)
            row.giant = monitor.settings().forces(Method::giant_branching) ? 0 : giant_width(row);
        core.rows.push_back(std::move(row));
    }
    return shared;
}

std::shared_ptr<const Core> narrowed(const Core& core, const std::vector<Narrowing>& narrowings) {
    const auto copy = std::make_shared<Core>(core);
    std::vector<uint8_t> is_changed(core.rows.size());
    for (const auto& [row, cell, first, last] : narrowings) {
        copy->rows[row].cells[cell].first = first;
        copy->rows[row].cells[cell].last = last;
        is_changed[row] = 1;
    }
    for (size_t j = 0; j < core.rows.size(); ++j) {
        if (is_changed[j]) relax(copy->rows[j], core.size());
    }
    return copy;
}

Solution expand(const Table& table, const Candidate& candidate) {
    const Core& core = *candidate.core;
    const Branch& branch = *core.branch;
    Solution solution{std::vector<uint8_t>(table.n), std::vector<double>(table.n * table.m)};
    for (size_t item = 0; item < table.n; ++item) {
        if (!(branch.reduced[item] < 0)) continue;
        solution.selected[item] = 1;
        for (size_t j = 0; j < table.m; ++j) {
            const double price = branch.prices[j];
            solution.quantities[item * table.m + j] =
                favoured_quantity(favoured_window(table.columns[j], item, price), price);
        }
    }
    for (uint32_t k = 0; k < core.size(); ++k) solution.selected[core.items[k]] = candidate.on[k];
    for (size_t j = 0; j < table.m; ++j) {
        const std::vector<Cell>& cells = core.rows[j].cells;
        for (size_t k = 0; k < cells.size(); ++k)
            solution.quantities[cells[k].item * table.m + j] = candidate.quantities[j][k];
    }
    return solution;
}

}  // namespace coverpack::selection
