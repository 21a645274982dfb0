// Each item sits at a key corner of its polytope, the cheapest at the current prices. The basis has m
// columns: a dimension's total, or the step from an item's key to another corner that ties with it. One pivot
// moves the prices along a line for as long as the bound rises, changing the keys of the items on the way.
#include "assignment/bounds/dual_simplex.hpp"

#include <numeric>

#include "assignment/bounds/breakpoint_queue.hpp"
#include "assignment/bounds/polytopes.hpp"
#include "assignment/inverse.hpp"

namespace coverpack::assignment {
namespace {

constexpr double tolerance = 1e-11;
constexpr Index no_item = ~Index{0};

// About the least value that covers all the values near 0, and this share more.
float quantile_past_ties(const std::vector<float>& values, double share) {
    std::vector<float> sample;
    for (size_t k = 0; k < values.size(); k += 1 + values.size() / 1024) sample.push_back(values[k]);
    std::sort(sample.begin(), sample.end());
    const auto ties =
        std::upper_bound(sample.begin(), sample.end(), 1e-6f * sample[sample.size() / 2]) - sample.begin();
    return sample[std::min(
        sample.size() - 1,
        static_cast<size_t>(static_cast<double>(ties) + share * static_cast<double>(sample.size())))];
}

class DualSimplex {
  public:
    DualSimplex(const Model& model, size_t stride, const std::vector<double>& prices, WorkCounter& effort);
    LinearEstimate solve(double active_share);

  private:
    // A column of the basis: a corner of an item or, without an item, a dimension's total.
    struct Column {
        Index item;
        size_t dimension;
        std::vector<End> corner;
        double price;  // of a total: where it is not 0, the column is only a starting point and has to leave
    };

    End* key(size_t item) { return &keys_[item * m_]; }
    void set_key(Index item, const End* corner);
    bool activate(double share);
    std::vector<double> pivot_to_the_end();
    void update_weights();
    double key_weight(Index item) const;
    double choose_leaving(size_t& position);
    void swap_key(size_t position);
    void release(size_t position, double violation);
    Move line_search(double& slope);
    void enter(size_t position, const Move& move);
    std::vector<double> unshaken_prices();
    Switches rounded() const;

    const Model& model_;
    WorkCounter& effort_;
    size_t m_;
    Polytopes polytopes_;
    std::vector<End> keys_, corner_;
    std::vector<Index> active_;     // the items whose keys a pivot may change
    std::vector<int> basic_count_;  // of each item's corners
    std::vector<Column> basis_;
    Inverse inverse_;
    std::vector<double> weights_, prices_, direction_, demand_, capacity_;
    std::vector<double> totals_;         // demand or capacity where the total is not basic, else 0
    std::vector<long double> supplied_;  // by the keys
    BreakpointQueue moves_;
};

DualSimplex::DualSimplex(const Model& model, size_t stride, const std::vector<double>& prices,
                         WorkCounter& effort)
    : model_(model),
      effort_(effort),
      m_(model.m),
      polytopes_(model, stride, effort),
      keys_(polytopes_.size() * m_, unused),
      corner_(m_),
      basic_count_(polytopes_.size()),
      inverse_(m_),
      weights_(m_),
      prices_(prices),
      direction_(m_),
      totals_(m_),
      supplied_(m_) {
    const double share = static_cast<double>(polytopes_.size()) / static_cast<double>(model.n);
    for (size_t j = 0; j < m_; ++j) {
        demand_.push_back(share * static_cast<double>(model.demand[j]));
        capacity_.push_back(share * static_cast<double>(model.capacity[j]));
        basis_.push_back({no_item, j, {}, prices[j]});
    }
}

void DualSimplex::set_key(Index item, const End* corner) {
    for (size_t j = 0; j < m_; ++j) {
        if (corner[j] == key(item)[j]) continue;
        supplied_[j] += polytopes_.quantity(item, j, corner[j]) - polytopes_.quantity(item, j, key(item)[j]);
        key(item)[j] = corner[j];
    }
}

// Brings the keys of the idle items up to date, and lets about this share of all items take part in the
// pivots: those whose keys are nearest to changing. Returns whether any key changed.
bool DualSimplex::activate(double share) {
    std::vector<float> margins(polytopes_.size(), -1);
    for (const Index item : active_) margins[item] = 0;
    bool changed = false;
    for (Index item = 0; item < polytopes_.size(); ++item) {
        if (margins[item] == 0) continue;
        polytopes_.cheapest(item, prices_.data(), corner_.data());
        changed |= !std::equal(corner_.begin(), corner_.end(), key(item));
        set_key(item, corner_.data());
        if (share < 1)
            margins[item] =
                static_cast<float>(std::min(1e30, polytopes_.margin(item, key(item), prices_.data())));
        effort_.spend(6 * m_);
    }
    const float widest =
        share < 1 ? quantile_past_ties(margins, share) : std::numeric_limits<float>::infinity();
    active_.clear();
    for (Index item = 0; item < polytopes_.size(); ++item) {
        if (margins[item] <= widest) active_.push_back(item);
    }
    return changed;
}

void DualSimplex::update_weights() {
    std::vector<double> missing(m_);
    for (size_t j = 0; j < m_; ++j) missing[j] = static_cast<double>(totals_[j] - supplied_[j]);
    for (size_t k = 0; k < m_; ++k) {
        weights_[k] = std::inner_product(missing.begin(), missing.end(), inverse_.row(k), 0.0);
        effort_.spend(2 * m_);
    }
}

double DualSimplex::key_weight(Index item) const {
    double weight = 1;
    for (size_t k = 0; k < m_; ++k) weight -= basis_[k].item == item ? weights_[k] : 0;
    return weight;
}

// Finds the column that is furthest out of bounds, by steepest edge. Returns how far it lies below them, or
// above them as a negative number; 0 if the basis is optimal.
double DualSimplex::choose_leaving(size_t& position) {
    double best = 0, violation = 0;
    bool of_key = false;
    for (size_t k = 0; k < m_; ++k) {
        const Column& column = basis_[k];
        const auto consider = [&](double amount, double size, bool is_key) {
            if (std::abs(amount) <= tolerance * size) return;
            const double* row = inverse_.row(k);
            const double steepness = amount * amount / std::inner_product(row, row + m_, row, 0.0);
            if (steepness > best) best = steepness, violation = amount, position = k, of_key = is_key;
        };
        if (column.item == no_item) {
            const size_t j = column.dimension;
            const double least = column.price < 0 ? capacity_[j] : demand_[j];
            const double most = column.price > 0 ? demand_[j] : capacity_[j];
            consider(std::clamp(weights_[k], least, most) - weights_[k], std::abs(weights_[k]) + 1, false);
        } else {
            consider(std::max(0.0, -weights_[k]), 100, false);
            if (weights_[k] > 0) consider(std::max(0.0, -key_weight(column.item)), 100, true);
        }
    }
    if (of_key) swap_key(position);
    return violation;
}

// Exchanges a basic corner with its item's key.
void DualSimplex::swap_key(size_t position) {
    Column& column = basis_[position];
    std::copy_n(key(column.item), m_, corner_.begin());
    set_key(column.item, column.corner.data());
    column.corner = corner_;
    inverse_.negate_row(position);
    for (size_t k = 0; k < m_; ++k) {
        if (k != position && basis_[k].item == column.item) inverse_.subtract_row(position, k);
    }
}

// Lets a column go to its bound, and sets the direction of the prices that keeps the other columns tied.
void DualSimplex::release(size_t position, double violation) {
    const Column& column = basis_[position];
    for (size_t j = 0; j < m_; ++j) direction_[j] = (violation > 0 ? -1 : 1) * inverse_.row(position)[j];
    if (column.item != no_item) {
        --basic_count_[column.item];
    } else {
        const size_t j = column.dimension;
        totals_[j] = (column.price != 0 ? column.price : violation) > 0 ? demand_[j] : capacity_[j];
    }
    for (size_t k = 0; k < m_; ++k) {
        if (k != position && basis_[k].item == no_item) direction_[basis_[k].dimension] = 0;
    }
    polytopes_.drop_noise(direction_);
}

// Makes moves in order of time while the bound's slope stays positive, and returns the one that ends the
// rise. A move without an item takes the total of dimension `leaving` from one of its bounds to the other.
Move DualSimplex::line_search(double& slope) {
    const auto move_of = [&](Index item) {
        effort_.spend(2 * m_);
        return polytopes_.first_move(item, key(item), prices_.data(), direction_.data());
    };
    moves_.reset(slope);
    for (size_t j = 0; j < m_; ++j) {
        const double rate = (totals_[j] == demand_[j] ? -1 : 1) * direction_[j] * (capacity_[j] - demand_[j]);
        if (rate <= 0) continue;
        moves_.collect({std::max(0.0, -prices_[j] / direction_[j]), rate, no_item, static_cast<int>(j)},
                       false);
    }
    for (const Index item : active_) moves_.collect(move_of(item), basic_count_[item] > 0);
    const double used_up = tolerance * slope;
    for (moves_.start(); !moves_.empty();) {
        const Move move = moves_.pop();
        if (slope - move.rate <= used_up || (move.item != no_item && basic_count_[move.item] > 0))
            return move;
        slope -= move.rate;
        if (move.item == no_item) {
            const auto j = static_cast<size_t>(move.leaving);
            totals_[j] = totals_[j] == demand_[j] ? capacity_[j] : demand_[j];
        } else {
            std::copy_n(key(move.item), m_, corner_.begin());
            move.apply(corner_.data());
            set_key(move.item, corner_.data());
            moves_.push(move_of(move.item));
        }
    }
    return {};
}

void DualSimplex::enter(size_t position, const Move& move) {
    for (size_t j = 0; j < m_; ++j) prices_[j] += move.time * direction_[j];
    Column& column = basis_[position] = {move.item, 0, {}, 0};
    std::vector<double> entries(m_);
    if (move.item == no_item) {
        const size_t j = column.dimension = static_cast<size_t>(move.leaving);
        totals_[j] = prices_[j] = 0;
        entries[j] = -1;
    } else {
        const End* from = key(move.item);
        column.corner.assign(from, from + m_);
        move.apply(column.corner.data());
        ++basic_count_[move.item];
        for (size_t j = 0; j < m_; ++j) {
            entries[j] = polytopes_.quantity(move.item, j, column.corner[j]) -
                         polytopes_.quantity(move.item, j, from[j]);
        }
    }
    inverse_.replace(position, entries);
}

// Solves the relaxation of the active items. If that has no solution, returns prices far along the ray.
std::vector<double> DualSimplex::pivot_to_the_end() {
    for (size_t pivots = 0; pivots < 200 + 100 * m_; ++pivots) {
        update_weights();
        size_t position = 0;
        const double violation = choose_leaving(position);
        if (violation == 0) break;
        release(position, violation);
        double slope = std::abs(violation);
        const Move move = line_search(slope);
        if (move.time == infinity) {
            for (double& step : direction_) step *= 4 * (model_.ceiling + 1) / slope;
            return direction_;
        }
        enter(position, move);
    }
    return {};
}

// The prices at which the basic corners tie with their keys, at the costs as given.
std::vector<double> DualSimplex::unshaken_prices() {
    std::vector<double> prices(m_);
    for (size_t k = 0; k < m_; ++k) {
        const auto& [item, dimension, corner, price] = basis_[k];
        const double cost = item == no_item
                                ? -price
                                : polytopes_.cost(item, corner.data()) - polytopes_.cost(item, key(item));
        for (size_t j = 0; j < m_; ++j) prices[j] += cost * inverse_.row(k)[j];
        effort_.spend(4 * m_);
    }
    for (const Column& column : basis_) {
        if (column.item == no_item) prices[column.dimension] = column.price;
    }
    return prices;
}

Switches DualSimplex::rounded() const {
    Switches switches(keys_.size());
    for (size_t cell = 0; cell < keys_.size(); ++cell) switches[cell] = keys_[cell] != unused;
    for (size_t k = 0; k < m_; ++k) {
        if (basis_[k].item == no_item || !(weights_[k] > 0.5)) continue;
        for (size_t j = 0; j < m_; ++j) switches[basis_[k].item * m_ + j] = basis_[k].corner[j] != unused;
    }
    return switches;
}

LinearEstimate DualSimplex::solve(double active_share) {
    LinearEstimate linear{prices_, {}, {}};
    activate(active_share);
    do {
        linear.beyond = pivot_to_the_end();
    } while (linear.beyond.empty() && active_share < 1 && activate(active_share *= 2));
    // Prices that went astray would still be valid, but could overflow.
    const auto sane = [](const std::vector<double>& prices) {
        return std::all_of(prices.begin(), prices.end(),
                           [](double price) { return std::abs(price) < 1e100; });
    };
    if (const auto prices = linear.beyond.empty() ? unshaken_prices() : prices_; sane(prices))
        linear.prices = prices;
    if (!sane(linear.beyond)) linear.beyond.clear();
    linear.rounded = rounded();
    return linear;
}

}  // namespace

LinearEstimate solve_linear(const Model& model, size_t stride, const std::vector<double>& prices,
                            double active_share, WorkCounter& effort) {
    // Too few active items can make a feasible relaxation look infeasible.
    for (;; active_share *= 4) {
        LinearEstimate linear = DualSimplex(model, stride, prices, effort).solve(active_share);
        if (active_share >= 1 || linear.beyond.empty()) return linear;
    }
}

}  // namespace coverpack::assignment
