#include "selection/tree/point_knapsack.hpp"

#include "base/safe.hpp"

namespace coverpack::selection {
namespace {

constexpr size_t states_a_node = 32;
constexpr size_t longest_trail = size_t{1} << 18;

}  // namespace

void PointKnapsack::start(double price, double need, double settled_cost) {
    price_ = price;
    start_ = {-need, settled_cost, none};
    size_ = std::abs(settled_cost);
    extent_ = std::abs(need);
    starts_.clear();
    cells_.clear();
    moves_.clear();
}

void PointKnapsack::add_cell(const std::vector<Point>& points) {
    const Point& start = *std::min_element(points.begin(), points.end(), [&](auto& a, auto& b) {
        return a.cost - price_ * a.quantity < b.cost - price_ * b.quantity;
    });
    Cell cell{static_cast<uint32_t>(moves_.size()), 0, infinity, 0};
    for (const Point& point : points) {
        size_ += std::abs(point.cost);
        extent_ += std::abs(point.quantity);
        const Point change{point.quantity - start.quantity, point.cost - start.cost};
        if (change.quantity <= 0 && change.cost >= 0) continue;
        moves_.push_back({change, static_cast<uint32_t>(starts_.size())});
        // Only rounding can make a move with no change of quantity look cheaper. It then has no rate.
        if (change.quantity == 0) extent_ = infinity;
        if (change.quantity > 0) cell.up = std::min(cell.up, change.cost / change.quantity);
        if (change.quantity < 0) cell.down = std::max(cell.down, change.cost / change.quantity);
    }
    cell.last = static_cast<uint32_t>(moves_.size());
    cells_.push_back(cell);
    starts_.push_back(start.quantity);
    start_.surplus += start.quantity;
    start_.cost += start.cost;
}

// Afterwards each cell holds the best rates from it onwards, and one without moves comes last.
void PointKnapsack::order_cells() {
    const auto distance = [&](const Cell& cell) {
        return std::pair(std::min(cell.up - price_, price_ - cell.down), cell.first);
    };
    std::sort(cells_.begin(), cells_.end(), [&](auto& a, auto& b) { return distance(a) < distance(b); });
    cells_.push_back({0, 0, infinity, 0});
    for (size_t k = cells_.size() - 1; k-- > 0;) {
        cells_[k].up = std::min(cells_[k].up, cells_[k + 1].up);
        cells_[k].down = std::max(cells_[k].down, cells_[k + 1].down);
    }
}

// Adds the states from before the present cell, after a move. `rest` has the rates of the cells to come.
void PointKnapsack::merge(uint32_t move, const Cell& rest) {
    const Point change = moves_[move].change;
    merged_.clear();
    double cheapest = infinity;
    for (size_t kept = 0, moved = 0; kept < states_.size() || moved < before_.size();) {
        const bool is_moved =
            kept == states_.size() ||
            (moved < before_.size() && before_[moved].surplus + change.quantity > states_[kept].surplus);
        State state = is_moved ? before_[moved++] : states_[kept++];
        if (is_moved) state.surplus += change.quantity, state.cost += change.cost;
        if (state.cost >= cheapest) continue;
        cheapest = state.cost;
        if (state.cost - state.surplus * (state.surplus < 0 ? rest.up : rest.down) >= limit_) continue;
        if (is_moved) {
            trail_.push_back({move, state.step});
            state.step = static_cast<uint32_t>(trail_.size() - 1);
        }
        if (state.surplus >= 0 && state.cost < limit_) limit_ = state.cost, best_ = state.step;
        merged_.push_back(state);
    }
    states_.swap(merged_);
}

std::optional<double> PointKnapsack::solve(double ceiling, size_t most_nodes, WorkCounter& work) {
    best_.reset();
    if (!safe::is_exact(2 * extent_)) return {};
    // Each cost, and each comparison at the price that chose a starting point, is off by less than this.
    const double margin = safe::error(size_ + price_ * extent_, 8 + 2 * static_cast<double>(cells_.size()));
    limit_ = safe::upper_sum(ceiling, 3 * margin);
    if (start_.surplus >= 0 && start_.cost < limit_) limit_ = start_.cost, best_ = none;
    order_cells();
    trail_.clear();
    states_.assign(1, start_);
    for (size_t k = 0, nodes = 0; k + 1 < cells_.size() && !states_.empty(); ++k) {
        before_ = states_;
        for (uint32_t move = cells_[k].first; move < cells_[k].last; ++move) {
            const size_t spent = (states_.size() + before_.size() + move % states_a_node) / states_a_node;
            if ((nodes += spent) > most_nodes || trail_.size() > longest_trail || !work.proceed(spent))
                return {};
            merge(move, cells_[k + 1]);
        }
    }
    return limit_ < infinity ? safe::lower_sum(limit_, -margin) : infinity;
}

std::vector<double> PointKnapsack::quantities() const {
    if (!best_) return {};
    std::vector<double> quantities = starts_;
    for (uint32_t step = *best_; step != none; step = trail_[step].before)
        quantities[moves_[trail_[step].move].cell] += moves_[trail_[step].move].change.quantity;
    return quantities;
}

}  // namespace coverpack::selection
