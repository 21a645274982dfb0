// The steps of the primal simplex method on a key basis. Every basis meets every row and splits at most m
// items, which is what the schemes round. lp/basis_inverse.hpp says why the engines use dual steps instead.
#pragma once

#include "base/monitor.hpp"
#include "schemes/patterns.hpp"

namespace coverpack::schemes {

class PrimalSimplex {
  public:
    // The keys must meet every row.
    PrimalSimplex(const Patterns& patterns, const std::vector<End>& keys, Monitor& monitor)
        : patterns_(patterns), monitor_(monitor), m_(patterns.dimensions()), basis_(patterns, slacks(), 0) {
        for (size_t item = 0; item < patterns.size(); ++item) {
            basis_.set_key(item, &keys[item * m_]);
            key_cost_ += patterns.cost(item, basis_.key(item));
        }
        solve();
    }

    const lp::KeyBasis<Patterns>& basis() const { return basis_; }
    const std::vector<double>& prices() const { return prices_; }

    // Each is one step, and returns false if the simplex cannot go on.
    bool enter(size_t item, const std::vector<End>& pattern) {
        entering_.item = item, entering_.corner = pattern;
        return step();
    }
    bool enter_surplus(size_t dimension) {
        entering_.item = lp::no_item, entering_.dimension = dimension, entering_.cost = 0;
        return step();
    }

    // The cost of the basic solution, and the most that rounding it can add.
    std::pair<double, double> cost() const {
        double cost = key_cost_, split = 0;
        for (const lp::Column& column : basis_.columns) {
            if (column.item == lp::no_item) continue;
            cost += column.cost * column.value;
            split += 2 * patterns_.cost(column.item, basis_.key(column.item)) + column.cost;
        }
        return {cost, std::abs(split)};
    }

  private:
    static constexpr double least_pivot = 1e-10;  // as a part of the image's largest entry
    static constexpr size_t pivots_a_refactoring = 100;

    // A surplus counts as a share of its row, so that it compares with the items' shares.
    std::vector<double> slacks() const {
        std::vector<double> entries;
        for (const double needed : patterns_.needed()) entries.push_back(-std::max(1.0, std::abs(needed)));
        return entries;
    }

    void solve() {
        basis_.solve(patterns_.needed());
        for (lp::Column& column : basis_.columns) column.value = std::max(0.0, column.value);
        basis_.find_prices(prices_);
    }

    bool step() {
        if (monitor_.should_stop()) return false;
        std::vector<lp::Column>& columns = basis_.columns;
        basis_.aim(entering_);
        const auto [row, key_leaves] = ratio_test();
        if (entering_.value == infinity) return false;
        for (size_t r = 0; r < m_; ++r)
            columns[r].value = std::max(0.0, columns[r].value - entering_.value * basis_.image[r]);
        if (row == m_) {
            key_cost_ += entering_.cost;
            basis_.set_key(entering_.item, entering_.corner.data());
            return true;
        }
        if (key_leaves) {
            key_cost_ += columns[row].cost;
            basis_.swap_key(row);
            basis_.aim(entering_);
        }
        if (basis_.image[row] == 0) return false;
        basis_.pivot(row, entering_);
        basis_.find_prices(prices_);
        if (++pivots_ % (pivots_a_refactoring + m_) != 0) return true;
        if (!basis_.refactor([&] { return monitor_.should_stop(); })) return false;
        solve();
        return true;
    }

    // Sets the entering value. Returns the row that blocks it, or m if it becomes its item's only pattern,
    // and whether it is the key of that row's item that reaches 0.
    std::pair<size_t, bool> ratio_test() {
        const std::vector<lp::Column>& columns = basis_.columns;
        double largest = 0;
        bool alone = entering_.item != lp::no_item;
        for (size_t r = 0; r < m_; ++r) {
            largest = std::max(largest, std::abs(basis_.image[r]));
            alone &= columns[r].item != entering_.item;
        }
        std::pair<size_t, bool> blocking{m_, false};
        entering_.value = alone ? 1 : infinity;
        const auto consider = [&](size_t r, double share, double rate, bool is_key) {
            if (rate <= least_pivot * largest || share >= entering_.value * rate) return;
            entering_.value = share / rate, blocking = {r, is_key};
        };
        for (size_t r = 0; r < m_; ++r) {
            consider(r, columns[r].value, basis_.image[r], false);
            const size_t item = columns[r].item;
            if (item == lp::no_item) continue;
            double rate = item == entering_.item;
            for (size_t s = 0; s < m_; ++s) rate -= columns[s].item == item ? basis_.image[s] : 0;
            if (rate > 0) consider(r, std::max(0.0, basis_.key_share(item)), rate, true);
        }
        return blocking;
    }

    const Patterns& patterns_;
    Monitor& monitor_;
    size_t m_, pivots_ = 0;
    lp::KeyBasis<Patterns> basis_;
    lp::Column entering_;
    double key_cost_ = 0;
    std::vector<double> prices_;
};

}  // namespace coverpack::schemes
