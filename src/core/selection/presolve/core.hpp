// The core problem (Balas and Zemel, 1980): all but a few items keep the side that their reduced cost
// favours, and become a constant. Their quantities stay open only as far as an optimal fill could move them,
// so each choice among the core's items that lies within the reach has the same optimum as in the table.
#pragma once

#include <vector>

#include "base/monitor.hpp"
#include "selection/bounds/convex_envelope.hpp"
#include "selection/bounds/lagrangian.hpp"

namespace coverpack::selection {

// A cell whose quantity is still open.
struct Cell {
    uint32_t owner;        // its place among the core's items, or their number if it is always on
    uint32_t item;         // in the table
    uint32_t first, last;  // its windows in the row
};

// One dimension of a core. In the relaxation it is the equation  supply + surplus slack = target.
struct Row {
    Range total{};  // what the open cells must add up to
    std::vector<Cell> cells;
    std::vector<Window> windows;
    bool has_choice = false;  // some cell has several windows

    std::vector<Segment> segments;  // by rising slope, between two endless ones; the slack is one of them
    std::vector<Point> starts;      // where each cell stands below all slopes
    double target = 0;
    double reach = 0;         // no sum of quantities in the row is larger
    double typical = 1;       // the size of one item, to compare rows by
    double giant = infinity;  // a cell that is wider dwarfs many of the others
};

// Leaves a cell only some of its windows.
struct Narrowing {
    uint32_t row, cell, first, last;
};

struct Core : std::enable_shared_from_this<Core> {
    SharedBranch branch;
    std::vector<uint32_t> items;  // in the table
    std::vector<double> fixed;
    std::vector<Row> rows;  // the dimensions, then the number of items
    Money settled;          // the cost of all that is outside
    bool whole_money = true;
    bool impossible = false;

    uint32_t size() const { return static_cast<uint32_t>(items.size()); }
    bool has_choice() const {
        return std::any_of(rows.begin(), rows.end(), [](const Row& row) { return row.has_choice; });
    }
    bool has_giants() const {
        return std::any_of(rows.begin(), rows.end(), [](const Row& row) { return row.giant < infinity; });
    }
    size_t dimensions() const { return rows.size() - 1; }
    double reduced(size_t place) const { return branch->reduced[items[place]]; }

    // A cutoff without the settled cost, rounded up, and a bound with it, rounded down.
    double inner(double cutoff) const { return safe::upper_sum(cutoff, -settled.nearest()); }
    double outer(double bound) const { return safe::lower_sum(bound, settled.nearest()); }
};

// A solution of a core.
struct Candidate {
    std::shared_ptr<const Core> core;
    Money cost;  // of the whole solution
    std::vector<uint8_t> on;
    std::vector<std::vector<double>> quantities;  // by dimension and open cell
};

// Windows and quantities whose reduced cost is above `reach` are left out.
// The core is marked impossible if the monitor stops the run meanwhile.
std::shared_ptr<const Core> make_core(const Table& table, const SharedBranch& branch,
                                      std::vector<uint32_t> items, double reach, Monitor& monitor);

std::shared_ptr<const Core> narrowed(const Core& core, const std::vector<Narrowing>& narrowings);

// The solution of the table that a candidate stands for.
Solution expand(const Table& table, const Candidate& candidate);

}  // namespace coverpack::selection
