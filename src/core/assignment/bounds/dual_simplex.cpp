#include "assignment/bounds/dual_simplex.hpp"

#include <numeric>

#include "assignment/bounds/polytopes.hpp"

namespace coverpack::assignment {
namespace {

using lp::no_item;

constexpr double tolerance = 1e-11, cancellation = 1e-9;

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
    bool activate(double share);
    std::vector<double> pivot_to_the_end();
    double choose_leaving(size_t& position);
    void release(size_t position, double violation);
    Move line_search(double& slope);
    void enter(size_t position, const Move& move);
    Switches rounded() const;

    const Model& model_;
    WorkCounter& effort_;
    size_t m_;
    Polytopes polytopes_;
    // A slack with a cost only holds a starting price, and has to leave.
    lp::KeyBasis<Polytopes> basis_;
    lp::Column entering_;
    std::vector<End> corner_;
    std::vector<Index> active_;     // the items whose keys a pivot may change
    std::vector<int> basic_count_;  // of each item's corners
    std::vector<double> prices_, direction_, demand_, capacity_;
    std::vector<double> totals_;  // demand or capacity where the slack is not basic, else 0
    std::vector<Move> moves_;
};

DualSimplex::DualSimplex(const Model& model, size_t stride, const std::vector<double>& prices,
                         WorkCounter& effort)
    : model_(model),
      effort_(effort),
      m_(model.m),
      polytopes_(model, stride, effort),
      basis_(polytopes_, std::vector<double>(m_, -1), cancellation),
      corner_(m_),
      basic_count_(polytopes_.size()),
      prices_(prices),
      direction_(m_),
      totals_(m_) {
    const double share = static_cast<double>(polytopes_.size()) / static_cast<double>(model.n);
    for (size_t j = 0; j < m_; ++j) {
        demand_.push_back(share * static_cast<double>(model.demand[j]));
        capacity_.push_back(share * static_cast<double>(model.capacity[j]));
        basis_.columns[j].cost = -prices[j];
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
        COVERPACK_ASSERT(basic_count_[item] == 0);
        const double margin = polytopes_.cheapest(item, prices_.data(), corner_.data());
        margins[item] = static_cast<float>(std::min(1e30, margin));
        changed |= !std::equal(corner_.begin(), corner_.end(), basis_.key(item));
        basis_.set_key(item, corner_.data());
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

// Finds the column that is furthest out of bounds, by steepest edge. Returns how far it lies below them, or
// above them as a negative number; 0 if the basis is optimal.
double DualSimplex::choose_leaving(size_t& position) {
    double best = 0, violation = 0;
    bool of_key = false;
    for (size_t k = 0; k < m_; ++k) {
        const lp::Column& column = basis_.columns[k];
        const auto consider = [&](double amount, double size, bool is_key) {
            if (std::abs(amount) <= tolerance * size) return;
            const double* row = basis_.inverse_row(k);
            const double steepness = amount * amount / std::inner_product(row, row + m_, row, 0.0);
            if (steepness > best) best = steepness, violation = amount, position = k, of_key = is_key;
        };
        if (column.item == no_item) {
            const size_t j = column.dimension;
            const double least = column.cost > 0 ? capacity_[j] : demand_[j];
            const double most = column.cost < 0 ? demand_[j] : capacity_[j];
            consider(std::clamp(column.value, least, most) - column.value, std::abs(column.value) + 1, false);
        } else {
            consider(std::max(0.0, -column.value), 100, false);
            if (column.value > 0) consider(std::max(0.0, -basis_.key_share(column.item)), 100, true);
        }
    }
    if (of_key) basis_.swap_key(position);
    return violation;
}

// Lets a column go to its bound, and sets the direction of the prices that keeps the other columns tied.
void DualSimplex::release(size_t position, double violation) {
    const lp::Column& column = basis_.columns[position];
    for (size_t j = 0; j < m_; ++j)
        direction_[j] = (violation > 0 ? -1 : 1) * basis_.inverse_row(position)[j];
    if (column.item != no_item) {
        --basic_count_[column.item];
    } else {
        const size_t j = column.dimension;
        totals_[j] = (column.cost != 0 ? -column.cost : violation) > 0 ? demand_[j] : capacity_[j];
    }
    for (size_t k = 0; k < m_; ++k) {
        if (k != position && basis_.columns[k].item == no_item) direction_[basis_.columns[k].dimension] = 0;
    }
    polytopes_.drop_noise(direction_);
}

// Makes moves in order of time while the bound's slope stays positive, and returns the one that ends the
// rise. A move without an item takes the total of dimension `leaving` from one of its bounds to the other.
Move DualSimplex::line_search(double& slope) {
    double horizon = infinity;  // a move of an item with a basic corner ends the search
    const auto move_of = [&](Index item) {
        effort_.spend(2 * m_);
        return polytopes_.first_move(item, basis_.key(item), horizon);
    };
    const auto later = [](const Move& a, const Move& b) { return a.time > b.time; };
    polytopes_.aim(prices_, direction_);
    moves_.clear();
    for (size_t j = 0; j < m_; ++j) {
        const double rate = (totals_[j] == demand_[j] ? -1 : 1) * direction_[j] * (capacity_[j] - demand_[j]);
        if (rate > 0)
            moves_.push_back(
                {std::max(0.0, -prices_[j] / direction_[j]), rate, no_item, static_cast<int>(j)});
    }
    for (const bool is_basic : {true, false}) {
        for (const Index item : active_) {
            if ((basic_count_[item] > 0) != is_basic) continue;
            const Move move = move_of(item);
            if (move.time >= horizon) continue;
            moves_.push_back(move);
            if (is_basic) horizon = move.time;
        }
    }
    const double used_up = tolerance * slope;
    std::make_heap(moves_.begin(), moves_.end(), later);
    while (!moves_.empty() && moves_.front().time < infinity) {
        const Move move = moves_.front();
        std::pop_heap(moves_.begin(), moves_.end(), later);
        if (slope - move.rate <= used_up || (move.item != no_item && basic_count_[move.item] > 0))
            return move;
        slope -= move.rate;
        if (move.item == no_item) {
            const auto j = static_cast<size_t>(move.leaving);
            totals_[j] = totals_[j] == demand_[j] ? capacity_[j] : demand_[j];
            moves_.pop_back();
        } else {
            std::copy_n(basis_.key(move.item), m_, corner_.begin());
            move.apply(corner_.data());
            basis_.set_key(move.item, corner_.data());
            moves_.back() = move_of(move.item);
            std::push_heap(moves_.begin(), moves_.end(), later);
        }
    }
    return {};
}

void DualSimplex::enter(size_t position, const Move& move) {
    for (size_t j = 0; j < m_; ++j) prices_[j] += move.time * direction_[j];
    entering_.item = move.item, entering_.cost = 0;
    if (move.item == no_item) {
        entering_.dimension = static_cast<size_t>(move.leaving);
        totals_[entering_.dimension] = prices_[entering_.dimension] = 0;
    } else {
        entering_.corner.assign(basis_.key(move.item), basis_.key(move.item) + m_);
        move.apply(entering_.corner.data());
        ++basic_count_[move.item];
    }
    basis_.aim(entering_);
    basis_.pivot(position, entering_);
}

// Solves the relaxation of the active items. If that has no solution, returns prices far along the ray.
std::vector<double> DualSimplex::pivot_to_the_end() {
    for (size_t pivots = 0; pivots < 200 + 100 * m_; ++pivots) {
        basis_.solve(totals_);
        effort_.spend(2 * m_ * m_);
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

Switches DualSimplex::rounded() const {
    Switches switches(polytopes_.size() * m_);
    const auto take = [&](size_t item, const End* corner) {
        for (size_t j = 0; j < m_; ++j) switches[item * m_ + j] = corner[j] != unused;
    };
    for (size_t item = 0; item < polytopes_.size(); ++item) take(item, basis_.key(item));
    for (const lp::Column& column : basis_.columns) {
        if (column.item != no_item && column.value > 0.5) take(column.item, column.corner.data());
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
    // The basis knows the costs as given, so its prices are free of the shaking.
    if (linear.beyond.empty()) basis_.find_prices(prices_);
    if (sane(prices_)) linear.prices = prices_;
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
