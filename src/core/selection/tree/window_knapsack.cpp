#include "selection/tree/window_knapsack.hpp"

#include "base/statistics.hpp"
#include "selection/bounds/lagrangian.hpp"

namespace coverpack::selection {
namespace {

// Where money is not whole, a saving of this part of the cost may be missed.
constexpr double tie = 1e-12;
constexpr size_t first_nodes = 32;

double least_reduced_cost(const Window* first, const Window* last, double price) {
    double least = infinity;
    for (; first != last; ++first)
        least = std::min(least, reduced_cost(*first, price) - rounding_of(*first, price));
    return least;
}

}  // namespace

void WindowKnapsack::start(Range total) {
    total_ = total;
    given_.clear();
    given_start_.assign(1, 0);
}

double WindowKnapsack::bound_at(double price) const {
    if (total_.most == infinity) price = std::max(price, 0.0);
    safe::Sum sum;
    sum.add(price * total_.binding_at(price));
    const Window* given = given_.data();
    for (size_t cell = 0; cell < cell_count(); ++cell)
        sum.add(least_reduced_cost(given + given_start_[cell], given + given_start_[cell + 1], price));
    return sum.lower();
}

// Drops the windows that cannot be part of a fill below the ceiling, and sorts the segments of the rest.
void WindowKnapsack::prepare(double price) {
    if (total_.most == infinity) price = std::max(price, 0.0);
    const double spare = safe::upper(std::max(0.0, ceiling_ - bound_at(price)), 2);
    windows_.clear();
    options_.clear();
    segments_.clear();
    start_.assign(1, 0);
    for (uint32_t cell = 0; cell < cell_count(); ++cell) {
        const Window *first = given_.data() + given_start_[cell],
                     *last = given_.data() + given_start_[cell + 1];
        const double least = least_reduced_cost(first, last, price);
        for (; first != last; ++first) {
            if (least_reduced_cost(first, first + 1, price) - least <= spare) windows_.push_back(*first);
        }
        options_.push_back({cell, add_envelope(&windows_[start_[cell]], windows_.data() + windows_.size(),
                                               cell, segments_)});
        start_.push_back(windows_.size());
    }
    active_.resize(cell_count());
    choices_.resize(cell_count());
    for (uint32_t cell = 0; cell < cell_count(); ++cell) {
        active_[cell] = cell;
        choices_[cell] = static_cast<uint32_t>(options_.size());
        for (uint32_t k = 0; window_count(cell) > 1 && k < window_count(cell); ++k) {
            const Window* window = &windows_[start_[cell] + k];
            options_.push_back(
                {cell, add_envelope(window, window + 1, static_cast<uint32_t>(options_.size()), segments_)});
        }
    }
    sort_segments(segments_);
    settle_cells();
}

// Most cells are left with a single quantity. They are added up once, and the search passes over them.
void WindowKnapsack::settle_cells() {
    quantity_.resize(cell_count());
    unsettled_.clear();
    settled_supply_ = 0;
    settled_cost_ = {};
    for (uint32_t cell = 0; cell < cell_count(); ++cell) {
        const Window& first = windows_[start_[cell]];
        if (window_count(cell) > 1 || first.lower < first.upper) {
            unsettled_.push_back(cell);
            continue;
        }
        quantity_[cell] = first.lower;
        settled_supply_ += whole(first.lower);
        settled_cost_.add(options_[cell].start.cost);
    }
}

// Fills greedily along the active options. Returns the cost rounded down, or infinity if the total is missed.
double WindowKnapsack::relax(uint32_t& pivot) {
    Int128 supply = settled_supply_;
    safe::Sum cost = settled_cost_;
    for (const uint32_t cell : unsettled_) {
        const Point& start = options_[active_[cell]].start;
        quantity_[cell] = start.quantity;
        supply += whole(start.quantity);
        cost.add(start.cost);
    }
    const Int128 least = whole(total_.least),
                 most = total_.most < infinity ? whole(total_.most) : Int128{1} << 100;
    pivot = undecided;
    for (const Segment& segment : segments_) {
        const uint32_t cell = options_[segment.owner].cell;
        if (active_[cell] != segment.owner) continue;
        const Int128 wanted = (segment.slope < 0 ? most : least) - supply;
        if (wanted <= 0) break;
        const double taken =
            wanted < whole(segment.width) ? static_cast<double>(static_cast<int64_t>(wanted)) : segment.width;
        if (taken < segment.width) pivot = cell, pivot_price_ = segment.slope;
        quantity_[cell] += taken;
        supply += whole(taken);
        cost.add(segment.slope * taken);
    }
    return least <= supply && supply <= most ? cost.lower() : infinity;
}

// The true cost of the relaxation's quantity for a cell, if it lies in a window.
std::optional<Money> WindowKnapsack::cost_of(size_t cell) const {
    std::optional<Money> cheapest;
    for (size_t k = start_[cell]; k < start_[cell + 1]; ++k) {
        const Window& window = windows_[k];
        if (quantity_[cell] < window.lower || quantity_[cell] > window.upper) continue;
        const Money cost = window.value_at(quantity_[cell]);
        if (!cheapest || cost < *cheapest) cheapest = cost;
    }
    return cheapest;
}

// Keeps the relaxation's quantities if they all lie in windows and their true cost is the best yet.
void WindowKnapsack::consider(uint32_t pivot) {
    if (pivot != undecided && !cost_of(pivot)) return;
    Money total;
    for (size_t cell = 0; cell < cell_count(); ++cell) {
        const std::optional<Money> cost = cost_of(cell);
        if (!cost) return;
        total += *cost;
    }
    if (found_ && !(total < best_cost_)) return;
    found_ = true;
    best_cost_ = total;
    best_ = quantity_;
    const double value = total.nearest();
    ceiling_ = std::min(
        ceiling_, whole_money_ ? safe::upper_sum(value, -1) : safe::below(value - tie * std::abs(value)));
}

// The window nearest to the relaxation's quantity is tried first.
WindowKnapsack::Fork WindowKnapsack::fork_on(uint32_t cell) const {
    const auto distance = [&](const Window& window) {
        return std::max({0.0, window.lower - quantity_[cell], quantity_[cell] - window.upper});
    };
    const Window* first = &windows_[start_[cell]];
    const Window* nearest = std::min_element(first, first + window_count(cell),
                                             [&](auto& a, auto& b) { return distance(a) < distance(b); });
    return {cell, 0, static_cast<uint32_t>(nearest - first)};
}

// Depth first; true if the tree was finished.
bool WindowKnapsack::search(size_t most_nodes, WorkCounter& work) {
    path_.clear();
    for (size_t count = 1; count <= most_nodes; ++count) {
        const bool stop = !work.proceed(1) || (cell_count() > 1000 && work.monitor().should_stop());
        if (stop && count > 1) return false;
        uint32_t pivot;
        const double bound = relax(pivot);
        if (bound <= ceiling_ && bound < infinity) consider(pivot);
        if (bound <= ceiling_ && bound < infinity) {
            // If no pivot is open, only rounding keeps the node alive, and any open cell will do.
            for (size_t k = 0; k < unsettled_.size() && (pivot == undecided || !is_open(pivot)); ++k)
                pivot = unsettled_[k];
            if (pivot != undecided && is_open(pivot)) path_.push_back(fork_on(pivot));
        }
        for (; !path_.empty() && path_.back().tried == window_count(path_.back().cell); path_.pop_back()) {
            active_[path_.back().cell] = path_.back().cell;
        }
        if (path_.empty()) return true;
        Fork& fork = path_.back();
        active_[fork.cell] = choices_[fork.cell] +
                             static_cast<uint32_t>((fork.first + fork.tried++) % window_count(fork.cell));
    }
    return false;
}

// Where each open window is a single quantity, a dynamic programme is much quicker than the tree. It leaves
// out the side of the total that does not bind. True if that has settled the matter.
bool WindowKnapsack::solve_by_points(size_t most_nodes, WorkCounter& work) {
    const auto is_point = [](const Window& window) { return window.lower == window.upper; };
    if (!std::all_of(windows_.begin(), windows_.end(), is_point)) return false;
    uint32_t pivot;
    if (relax(pivot) > ceiling_) return true;
    if (pivot == undecided || !starts(Method::dynamic_programming, work.monitor())) return false;
    const double sign = pivot_price_ < 0 ? -1 : 1, total = pivot_price_ < 0 ? total_.most : total_.least;
    points_.start(sign * pivot_price_, sign * static_cast<double>(whole(total) - settled_supply_),
                  settled_cost_.lower());
    std::vector<Point> points;
    for (const uint32_t cell : unsettled_) {
        points.clear();
        for (size_t k = 0; k < window_count(cell); ++k) {
            const Point& point = options_[choices_[cell] + k].start;
            points.push_back({sign * point.quantity, point.cost});
        }
        points_.add_cell(points);
    }
    const std::optional<double> bound = points_.solve(ceiling_, most_nodes, work);
    const std::vector<double> quantities = points_.quantities();
    Int128 supply = settled_supply_;
    for (size_t k = 0; k < quantities.size(); ++k)
        supply += whole(quantity_[unsettled_[k]] = std::abs(quantities[k]));
    const bool is_within =
        supply >= whole(total_.least) && (total_.most == infinity || supply <= whole(total_.most));
    if (!quantities.empty() && is_within) consider(undecided);
    return bound && (*bound > ceiling_ || *bound == infinity);
}

bool WindowKnapsack::solve(double price, double ceiling, bool whole_money, size_t most_nodes,
                           WorkCounter& work) {
    ceiling_ = ceiling;
    whole_money_ = whole_money;
    found_ = false;
    // Each fresh start has a lower ceiling, and so fewer windows.
    for (size_t nodes = first_nodes;; nodes *= 8) {
        prepare(price);
        if (nodes == first_nodes && solve_by_points(most_nodes, work)) return true;
        if (search(std::min(nodes, most_nodes), work)) return true;
        if (nodes >= most_nodes || work.monitor().stopped()) return false;
    }
}

}  // namespace coverpack::selection
