// A simplex basis for the LP in which each item is a mixture of the corners of its polytope, and each
// dimension's total is a row. It uses generalised upper bounding (Dantzig and Van Slyke, 1967): every item
// has a key corner, which takes whatever share its other corners leave. That removes the items' rows, so the
// basis is m by m, and at most m items are split.
#pragma once

#include <numeric>
#include <utility>

#include "base/assert.hpp"
#include "base/money.hpp"
#include "lp/basis_inverse.hpp"

namespace coverpack::lp {

// Where a cell stands at a corner. A corner is one of these for each dimension.
enum End : uint8_t { at_lower, at_upper, unused };

inline constexpr uint32_t no_item = UINT32_MAX;

// A corner less its item's key or, without an item, the slack of a dimension's row.
struct Column {
    size_t item = no_item, dimension = 0;
    std::vector<End> corner;
    double cost = 0, value = 0;
};

// `Items` gives size(), a corner's cost(item, corner), and the whole number quantity(item, dimension, end).
template <class Items>
class KeyBasis {
  public:
    // It starts with every key unused and every slack basic. Slack j has the entry `slacks[j]` in row j.
    KeyBasis(const Items& items, std::vector<double> slacks, double noise)
        : columns(slacks.size()),
          image(slacks.size()),
          items_(items),
          m_(slacks.size()),
          slacks_(std::move(slacks)),
          entries_(m_),
          keys_(items.size() * m_, unused),
          supplied_(m_),
          inverse_(m_, noise) {
        inverse_.reset(slacks_);
        for (size_t j = 0; j < m_; ++j) columns[j].dimension = j;
    }

    std::vector<Column> columns;
    std::vector<double> image;  // the inverse times the column last aimed at

    const double* inverse_row(size_t position) const { return inverse_.row(position); }
    const End* key(size_t item) const { return &keys_[item * m_]; }

    // The item must have no corner in the basis.
    void set_key(size_t item, const End* corner) {
        End* key = &keys_[item * m_];
        for (size_t j = 0; j < m_; ++j) {
            if (corner[j] == key[j]) continue;
            supplied_[j] += whole(items_.quantity(item, j, corner[j]) - items_.quantity(item, j, key[j]));
            key[j] = corner[j];
        }
    }

    double key_share(size_t item) const {
        double share = 1;
        for (const Column& column : columns) share -= column.item == item ? column.value : 0;
        return share;
    }

    // Exchanges a basic corner with its item's key. The value at that position is then out of date.
    void swap_key(size_t position) {
        Column& chosen = columns[position];
        std::vector<End> former(key(chosen.item), key(chosen.item) + m_);
        set_key(chosen.item, chosen.corner.data());
        chosen.corner = std::move(former);
        inverse_.scale_row(position, -1);
        for (size_t k = 0; k < m_; ++k) {
            if (columns[k].item != chosen.item) continue;
            set_cost(columns[k]);
            if (k != position) inverse_.subtract_row(position, k, 1);
        }
    }

    // Works out the cost and the image of a column that may enter.
    void aim(Column& column) {
        const size_t item = column.item;
        set_cost(column);
        for (size_t j = 0; j < m_; ++j) {
            entries_[j] = item == no_item ? (j == column.dimension) * slacks_[j]
                                          : items_.quantity(item, j, column.corner[j]) -
                                                items_.quantity(item, j, key(item)[j]);
        }
        inverse_.multiply(entries_.data(), image.data());
    }

    // After `aim`: exchanges that column with the one at `position`.
    void pivot(size_t position, Column& column) {
        COVERPACK_ASSERT(column.item == no_item || column.corner.size() == m_);
        inverse_.replace(position, image.data());
        std::swap(columns[position], column);
    }

    // Sets the columns' values so that the rows add up to these totals.
    void solve(const std::vector<double>& totals) {
        for (size_t j = 0; j < m_; ++j) entries_[j] = totals[j] - static_cast<double>(supplied_[j]);
        for (size_t k = 0; k < m_; ++k)
            columns[k].value = std::inner_product(entries_.begin(), entries_.end(), inverse_.row(k), 0.0);
    }

    // The prices at which every column of the basis has a reduced cost of 0.
    void find_prices(std::vector<double>& prices) const {
        prices.assign(m_, 0);
        for (size_t k = 0; k < m_; ++k) {
            for (size_t j = 0; j < m_; ++j) prices[j] += columns[k].cost * inverse_.row(k)[j];
        }
        for (const Column& column : columns) {
            if (column.item == no_item) prices[column.dimension] = column.cost / slacks_[column.dimension];
        }
    }

    // Inverts the basis afresh, to shed the rounding errors of the updates, and reorders its columns.
    // False, with the inverse spoilt, if it is singular or `stop()` says so.
    template <class Stop>
    bool refactor(Stop stop) {
        inverse_.reset(slacks_);
        std::vector<size_t> open(m_);
        std::iota(open.begin(), open.end(), 0);
        const auto smaller = [&](size_t a, size_t b) { return std::abs(image[a]) < std::abs(image[b]); };
        std::vector<Column> placed(m_);
        for (Column& column : columns) {
            aim(column);
            const auto best = std::max_element(open.begin(), open.end(), smaller);
            if (image[*best] == 0 || stop()) return false;
            inverse_.replace(*best, image.data());
            placed[*best] = column;
            open.erase(best);
        }
        columns = std::move(placed);
        return true;
    }

    // For each item's first `cells` cells, the share of the mixture in which it is on.
    std::vector<double> shares(size_t cells) const {
        std::vector<double> shares(items_.size() * cells);
        for (size_t item = 0; item < items_.size(); ++item) {
            for (size_t j = 0; j < cells; ++j) shares[item * cells + j] = key(item)[j] != unused;
        }
        for (const auto& [item, dimension, corner, cost, value] : columns) {
            for (size_t j = 0; item != no_item && j < cells; ++j)
                shares[item * cells + j] += ((corner[j] != unused) - (key(item)[j] != unused)) * value;
        }
        return shares;
    }

  private:
    void set_cost(Column& column) const {
        if (column.item == no_item) return;
        column.cost =
            items_.cost(column.item, column.corner.data()) - items_.cost(column.item, key(column.item));
    }

    const Items& items_;
    size_t m_;
    std::vector<double> slacks_, entries_;
    std::vector<End> keys_;
    std::vector<Int128> supplied_;  // by the keys
    BasisInverse inverse_;
};

}  // namespace coverpack::lp
