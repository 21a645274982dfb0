// Each item sits at a key corner of its polytope, the cheapest at the current prices. The basis has m
// columns: a dimension's total, or the step from an item's key to another corner that ties with it. One pivot
// moves the prices along a line for as long as the bound rises, changing the keys of the items that it
// passes.
#include "simplex.hpp"

#include <numeric>

#include "corners.hpp"

namespace coverpack::assignment {
namespace {

constexpr double tolerance = 1e-11;
constexpr Index no_item = ~Index{0};

class Simplex {
  public:
    Simplex(const Model& model, size_t stride, const std::vector<double>& prices, Effort& effort);
    Linear solve();

  private:
    // A column of the basis: a corner of an item or, without an item, a dimension's total.
    struct Column {
        Index item;
        size_t dimension;
        std::vector<End> corner;
        double price;  // of a total: where it is not 0, the column is only a starting point and has to leave
    };

    End* key(size_t item) { return &keys_[item * m_]; }
    double* row(size_t position) { return &inverse_[position * m_]; }
    double key_weight(Index item) const;
    void shift_key(Index item, const End* corner);
    void update_weights();
    double choose_leaving(size_t& position);
    void swap_key(size_t position);
    void release(size_t position, double& violation);
    Move line_search(double& slope);
    void enter(size_t position, const Move& move);
    void update_prices(bool shaken);
    Switches rounded();

    const Model& model_;
    Effort& effort_;
    size_t m_;
    Corners corners_;
    std::vector<End> keys_;
    std::vector<int> basic_count_;  // of each item's corners
    std::vector<Column> basis_;
    std::vector<double> inverse_, weights_, prices_, direction_, demand_, capacity_;
    std::vector<double> totals_;  // demand or capacity where the total is not basic, else 0
    std::vector<long double> supplied_;
    std::vector<Move> moves_;
};

Simplex::Simplex(const Model& model, size_t stride, const std::vector<double>& prices, Effort& effort)
    : model_(model),
      effort_(effort),
      m_(model.m),
      corners_(model, stride, effort),
      keys_(corners_.size() * m_, unused),
      basic_count_(corners_.size()),
      inverse_(m_ * m_),
      weights_(m_),
      prices_(prices),
      direction_(m_),
      totals_(m_),
      supplied_(m_) {
    const double share = static_cast<double>(corners_.size()) / static_cast<double>(model.n);
    for (size_t j = 0; j < m_; ++j) {
        demand_.push_back(share * static_cast<double>(model.demand[j]));
        capacity_.push_back(share * static_cast<double>(model.capacity[j]));
        basis_.push_back({no_item, j, {}, prices[j]});
        row(j)[j] = -1;
    }
    std::vector<End> corner(m_);
    for (Index item = 0; item < corners_.size(); ++item) {
        corners_.cheapest(item, prices_.data(), corner.data());
        shift_key(item, corner.data());
        effort_.spend(4 * m_);
    }
}

void Simplex::shift_key(Index item, const End* corner) {
    for (size_t j = 0; j < m_; ++j) {
        if (corner[j] == key(item)[j]) continue;
        supplied_[j] += corners_.quantity(item, j, corner[j]) - corners_.quantity(item, j, key(item)[j]);
        key(item)[j] = corner[j];
    }
}

double Simplex::key_weight(Index item) const {
    double weight = 1;
    for (size_t k = 0; k < m_; ++k) weight -= basis_[k].item == item ? weights_[k] : 0;
    return weight;
}

void Simplex::update_weights() {
    std::vector<double> missing(m_);
    for (size_t j = 0; j < m_; ++j) missing[j] = static_cast<double>(totals_[j] - supplied_[j]);
    for (size_t k = 0; k < m_; ++k) {
        weights_[k] = std::inner_product(missing.begin(), missing.end(), row(k), 0.0);
        effort_.spend(2 * m_);
    }
}

// Finds the column that is furthest out of bounds, by steepest edge. Returns how far it lies below them, or
// above them as a negative number; 0 if the basis is optimal.
double Simplex::choose_leaving(size_t& position) {
    double best = 0, violation = 0;
    bool of_key = false;
    for (size_t k = 0; k < m_; ++k) {
        const Column& column = basis_[k];
        const double norm = std::inner_product(row(k), row(k) + m_, row(k), 0.0);
        const auto consider = [&](double amount, double size, bool is_key) {
            if (std::abs(amount) <= tolerance * size || amount * amount <= best * norm) return;
            best = amount * amount / norm, violation = amount, position = k, of_key = is_key;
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
void Simplex::swap_key(size_t position) {
    Column& column = basis_[position];
    std::vector<End> old_key(key(column.item), key(column.item) + m_);
    shift_key(column.item, column.corner.data());
    column.corner = std::move(old_key);
    for (size_t j = 0; j < m_; ++j) row(position)[j] = -row(position)[j];
    for (size_t k = 0; k < m_; ++k) {
        if (k == position || basis_[k].item != column.item) continue;
        for (size_t j = 0; j < m_; ++j) row(position)[j] -= row(k)[j];
    }
}

// Lets a column go to its bound, and sets the direction of the prices and the bound's slope along it.
void Simplex::release(size_t position, double& violation) {
    const Column& column = basis_[position];
    for (size_t j = 0; j < m_; ++j) direction_[j] = violation > 0 ? -row(position)[j] : row(position)[j];
    if (column.item != no_item) {
        --basic_count_[column.item];
    } else {
        const size_t j = column.dimension;
        totals_[j] = (column.price != 0 ? column.price : violation) > 0 ? demand_[j] : capacity_[j];
    }
    for (size_t k = 0; k < m_; ++k) {
        if (k != position && basis_[k].item == no_item) direction_[basis_[k].dimension] = 0;
    }
    violation = std::abs(violation);
}

// Passes moves in order of time while the slope stays positive, and returns the one that ends the rise.
// A move without an item takes a total from one of its bounds to the other.
Move Simplex::line_search(double& slope) {
    const auto move_of = [&](Index item) {
        effort_.spend(2 * m_);
        return corners_.first_move(item, key(item), prices_.data(), direction_.data());
    };
    moves_.clear();
    for (size_t j = 0; j < m_; ++j) {
        const double heading = totals_[j] == demand_[j] ? -direction_[j] : direction_[j];
        if (heading <= 0 || demand_[j] == capacity_[j]) continue;
        const double time = std::max(0.0, -prices_[j] / direction_[j]);
        moves_.push_back({time, heading * (capacity_[j] - demand_[j]), no_item, static_cast<int>(j)});
    }
    // The heap drops its latest moves while the others are enough to end the rise.
    const auto earlier = [](const Move& a, const Move& b) { return a.time < b.time; };
    const auto later = [](const Move& a, const Move& b) { return a.time > b.time; };
    double horizon = infinity;
    size_t next_cut = 64;
    for (Index item = 0; item < corners_.size(); ++item) {
        const Move move = move_of(item);
        if (move.time >= horizon) continue;
        moves_.push_back(move);
        if (basic_count_[item] > 0) horizon = move.time;
        if (moves_.size() < next_cut) continue;
        const auto middle = moves_.begin() + static_cast<ptrdiff_t>(moves_.size() / 2);
        std::nth_element(moves_.begin(), middle, moves_.end(), earlier);
        double rate = 0;
        for (auto kept = moves_.begin(); kept != middle; ++kept) rate += kept->rate;
        if (rate > slope) {
            horizon = std::min(horizon, middle->time);
            moves_.erase(middle + 1, moves_.end());
        }
        next_cut = 2 * moves_.size();
    }
    std::make_heap(moves_.begin(), moves_.end(), later);
    std::vector<End> corner(m_);
    const double spent = tolerance * slope;
    while (!moves_.empty()) {
        std::pop_heap(moves_.begin(), moves_.end(), later);
        const Move move = moves_.back();
        moves_.pop_back();
        if (slope - move.rate <= spent || (move.item != no_item && basic_count_[move.item] > 0)) return move;
        slope -= move.rate;
        if (move.item == no_item) {
            const auto j = static_cast<size_t>(move.leaving);
            totals_[j] = totals_[j] == demand_[j] ? capacity_[j] : demand_[j];
            continue;
        }
        std::copy_n(key(move.item), m_, corner.begin());
        move.apply(corner.data());
        shift_key(move.item, corner.data());
        if (const Move next = move_of(move.item); next.time < infinity) {
            moves_.push_back(next);
            std::push_heap(moves_.begin(), moves_.end(), later);
        }
    }
    return {};
}

void Simplex::enter(size_t position, const Move& move) {
    Column& column = basis_[position] = {move.item, 0, {}, 0};
    std::vector<double> image(m_);  // of the new column under the inverse
    const auto include = [&](size_t j, double amount) {
        for (size_t k = 0; k < m_ && amount != 0; ++k) image[k] += row(k)[j] * amount;
    };
    if (move.item == no_item) {
        column.dimension = static_cast<size_t>(move.leaving);
        totals_[column.dimension] = 0;
        include(column.dimension, -1);
    } else {
        const End* from = key(move.item);
        column.corner.assign(from, from + m_);
        move.apply(column.corner.data());
        ++basic_count_[move.item];
        for (size_t j = 0; j < m_; ++j) {
            include(j, corners_.quantity(move.item, j, column.corner[j]) -
                           corners_.quantity(move.item, j, from[j]));
        }
    }
    for (size_t j = 0; j < m_; ++j) row(position)[j] /= image[position];
    for (size_t k = 0; k < m_; ++k) {
        if (k == position || image[k] == 0) continue;
        for (size_t j = 0; j < m_; ++j) {
            const double change = image[k] * row(position)[j], entry = row(k)[j] - change;
            row(k)[j] = std::abs(entry) > tolerance * std::abs(change) ? entry : 0;
        }
        effort_.spend(m_);
    }
}

// Sets the prices at which the basic corners tie with their keys.
void Simplex::update_prices(bool shaken) {
    std::fill(prices_.begin(), prices_.end(), 0);
    for (size_t k = 0; k < m_; ++k) {
        const Column& column = basis_[k];
        const double cost = column.item == no_item
                                ? -column.price
                                : corners_.cost(column.item, column.corner.data(), shaken) -
                                      corners_.cost(column.item, key(column.item), shaken);
        for (size_t j = 0; j < m_; ++j) prices_[j] += cost * row(k)[j];
    }
    for (const Column& column : basis_) {
        if (column.item == no_item) prices_[column.dimension] = column.price;
    }
}

Switches Simplex::rounded() {
    Switches switches(keys_.size());
    for (size_t cell = 0; cell < keys_.size(); ++cell) switches[cell] = keys_[cell] != unused;
    for (size_t k = 0; k < m_; ++k) {
        if (basis_[k].item == no_item || weights_[k] <= 0.5) continue;
        for (size_t j = 0; j < m_; ++j) switches[basis_[k].item * m_ + j] = basis_[k].corner[j] != unused;
    }
    return switches;
}

Linear Simplex::solve() {
    Linear linear;
    linear.prices = prices_;
    for (size_t pivots = 0; pivots < 200 + 100 * m_; ++pivots) {
        update_weights();
        size_t position = 0;
        double slope = choose_leaving(position);
        if (slope == 0) break;
        release(position, slope);
        const Move move = line_search(slope);
        if (move.time == infinity) {
            const double far = 4 * (model_.ceiling + 1) / slope;
            for (size_t j = 0; j < m_; ++j) linear.beyond.push_back(far * direction_[j]);
            std::fill(weights_.begin(), weights_.end(), 0);
            break;
        }
        enter(position, move);
        for (size_t j = 0; j < m_; ++j) prices_[j] += move.time * direction_[j];
        if (move.item == no_item) prices_[basis_[position].dimension] = 0;
    }
    if (linear.beyond.empty()) update_prices(false);
    const auto sane = [](double price) { return std::abs(price) < 1e100; };
    if (std::all_of(prices_.begin(), prices_.end(), sane)) linear.prices = prices_;
    if (!std::all_of(linear.beyond.begin(), linear.beyond.end(), sane)) linear.beyond.clear();
    linear.rounded = rounded();
    return linear;
}

}  // namespace

Linear solve_linear(const Model& model, size_t stride, const std::vector<double>& prices, Effort& effort) {
    return Simplex(model, stride, prices, effort).solve();
}

}  // namespace coverpack::assignment
