#pragma once

#include <optional>
#include <vector>

#include "base/work_counter.hpp"
#include "selection/presolve/table.hpp"
#include "selection/tree/point_knapsack.hpp"

namespace coverpack::selection {

// The cheapest way for some cells to reach one dimension's total, each in one of its windows.
// With one window a cell it is a greedy fill; otherwise a branch and bound on the convex envelopes,
// or a dynamic programme if each window is a single quantity.
class WindowKnapsack {
  public:
    void start(Range total);
    // Cells are numbered in the order in which they are closed.
    void add_window(const Window& window) { given_.push_back(window); }
    void close_cell() { given_start_.push_back(given_.size()); }

    // The dual function at a price, rounded down.
    double bound_at(double price) const;

    // Looks for the cheapest fill that costs at most `ceiling`; true if the search was complete.
    // Any price is valid; one near the relaxation's own rules out the most windows.
    bool solve(double price, double ceiling, bool whole_money, size_t most_nodes, WorkCounter& work);

    // After a complete search, no fill costs less than this.
    double ceiling() const { return ceiling_; }

    // The best fill seen, which may be above the ceiling.
    bool found() const { return found_; }
    const Money& cost() const { return best_cost_; }
    const std::vector<double>& quantities() const { return best_; }

  private:
    static constexpr uint32_t undecided = ~uint32_t{0};

    // A cell's envelope, or one of its windows.
    struct Option {
        uint32_t cell;
        Point start;
    };
    struct Fork {
        uint32_t cell, tried, first;
    };

    size_t cell_count() const { return given_start_.size() - 1; }
    size_t window_count(size_t cell) const { return start_[cell + 1] - start_[cell]; }
    void prepare(double price);
    void settle_cells();
    bool solve_by_points(size_t most_nodes, WorkCounter& work);
    bool search(size_t most_nodes, WorkCounter& work);
    double relax(uint32_t& pivot);
    std::optional<Money> cost_of(size_t cell) const;
    void consider(uint32_t pivot);
    bool is_open(size_t cell) const { return active_[cell] == cell && window_count(cell) > 1; }
    Fork fork_on(uint32_t cell) const;

    Range total_{};
    std::vector<Window> given_, windows_;
    std::vector<size_t> given_start_, start_;
    std::vector<Option> options_;    // the envelopes first, by cell
    std::vector<uint32_t> active_;   // by cell, its option
    std::vector<uint32_t> choices_;  // by cell, its first window's option
    std::vector<Segment> segments_;  // owned by options
    std::vector<uint32_t> unsettled_;
    Int128 settled_supply_ = 0;
    safe::Sum settled_cost_;
    std::vector<Fork> path_;
    std::vector<double> quantity_, best_;
    Money best_cost_;
    PointKnapsack points_;
    double ceiling_ = 0, pivot_price_ = 0;
    bool whole_money_ = true, found_ = false;
};

}  // namespace coverpack::selection
