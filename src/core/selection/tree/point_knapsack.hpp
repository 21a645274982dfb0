#pragma once

#include <optional>
#include <vector>

#include "base/work_counter.hpp"
#include "selection/bounds/convex_envelope.hpp"

namespace coverpack::selection {

// The multiple-choice knapsack problem: each cell takes one of a few points, and the quantities must add up
// to at least a need. A dynamic programme with an expanding core (Pisinger, 1995): each cell starts at the
// point that a price favours, and the cells are opened from the margin outwards. A state is dropped if
// another supplies as much for as little, or if the best rates of the unopened cells cannot make it cheap
// enough.
class PointKnapsack {
  public:
    // Any price of at least 0 is valid.
    void start(double price, double need, double settled_cost);
    // Quantities are whole, of either sign.
    void add_cell(const std::vector<Point>& points);

    // A lower bound on the cost, which is not worked out beyond the ceiling. None if the sums are not exact,
    // or if it takes more than about `most_nodes` of work.
    std::optional<double> solve(double ceiling, size_t most_nodes, WorkCounter& work);

    // The quantities, by cell, of the best choice that `solve` saw below the ceiling, or none.
    std::vector<double> quantities() const;

  private:
    static constexpr uint32_t none = ~uint32_t{0};

    struct Cell {
        uint32_t first, last;  // its moves
        double up, down;       // the least cost of a unit more, and the most that a unit less saves
    };
    // From the cell's starting point to another.
    struct Move {
        Point change;
        uint32_t cell;
    };
    struct State {
        double surplus, cost;
        uint32_t step;  // the last on its trail
    };
    struct Step {
        uint32_t move, before;
    };

    void order_cells();
    void merge(uint32_t move, const Cell& rest);

    double price_ = 0, size_ = 0, extent_ = 0, limit_ = 0;
    State start_{};
    std::optional<uint32_t> best_;
    std::vector<double> starts_;
    std::vector<Cell> cells_;
    std::vector<Move> moves_;
    std::vector<State> states_, before_, merged_;  // by falling surplus
    std::vector<Step> trail_;
};

}  // namespace coverpack::selection
