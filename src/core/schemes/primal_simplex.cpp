#include "schemes/primal_simplex.hpp"

#include <numeric>
#include <utility>

namespace coverpack::schemes {
namespace {

constexpr double least_pivot = 1e-10;  // as a part of the direction's largest entry
constexpr size_t pivots_a_refresh = 100;

}  // namespace

Basis::Basis(const Patterns& patterns, std::vector<End> keys, Monitor& monitor)
    : patterns_(patterns),
      monitor_(monitor),
      m_(patterns.dimensions()),
      keys_(std::move(keys)),
      entering_{surplus, std::vector<End>(m_), std::vector<double>(m_)},
      inverse_(m_ * m_),
      direction_(m_),
      prices_(m_),
      scratch_(m_) {
    columns_.assign(m_, entering_);
    for (size_t j = 0; j < m_; ++j) {
        missing_.push_back(patterns.needed(j));
        columns_[j].weights[j] = -scale(j);
        inverse_[j * m_ + j] = -1 / scale(j);
    }
    for (size_t item = 0; item < patterns.items(); ++item) {
        key_cost_ += patterns.column(item, key(item), scratch_.data());
        for (size_t j = 0; j < m_; ++j) missing_[j] -= scratch_[j];
    }
    for (size_t j = 0; j < m_; ++j)
        columns_[j].share = std::max(0.0, -static_cast<double>(missing_[j]) / scale(j));
}

bool Basis::enter(size_t item, const End* pattern) {
    entering_.item = item;
    entering_.pattern.assign(pattern, pattern + m_);
    entering_.cost = patterns_.column(item, pattern, entering_.weights.data()) -
                     patterns_.column(item, key(item), scratch_.data());
    for (size_t j = 0; j < m_; ++j) entering_.weights[j] -= scratch_[j];
    return step();
}

bool Basis::enter_surplus(size_t dimension) {
    entering_.item = surplus;
    entering_.cost = 0;
    std::fill(entering_.weights.begin(), entering_.weights.end(), 0);
    entering_.weights[dimension] = -scale(dimension);
    return step();
}

bool Basis::step() {
    if (monitor_.should_stop()) return false;
    aim();
    bool key_leaves = false;
    const size_t row = ratio_test(key_leaves);
    if (entering_.share == infinity) return false;
    for (size_t r = 0; r < m_; ++r) {
        columns_[r].share = std::max(0.0, columns_[r].share - entering_.share * direction_[r]);
    }
    if (row == m_) {
        replace_key(entering_.item, entering_);
        return true;
    }
    if (key_leaves) swap_with_key(row);
    if (direction_[row] == 0) return false;
    pivot(row);
    std::swap(columns_[row], entering_);
    if (++pivots_ % (pivots_a_refresh + m_) == 0) return refresh();
    set_prices();
    return true;
}

// Sets the entering share. Returns the row that blocks it, or m if it becomes its item's only pattern.
size_t Basis::ratio_test(bool& key_leaves) {
    double largest = 0;
    bool alone = entering_.item != surplus;
    for (size_t r = 0; r < m_; ++r) {
        largest = std::max(largest, std::abs(direction_[r]));
        alone &= columns_[r].item != entering_.item;
    }
    size_t row = m_;
    entering_.share = alone ? 1 : infinity;
    const auto consider = [&](size_t r, double share, double rate, bool is_key) {
        if (rate <= least_pivot * largest || share >= entering_.share * rate) return;
        entering_.share = share / rate, row = r, key_leaves = is_key;
    };
    for (size_t r = 0; r < m_; ++r) {
        consider(r, columns_[r].share, direction_[r], false);
        const size_t item = columns_[r].item;
        if (item == surplus) continue;
        double rate = item == entering_.item;
        for (size_t s = 0; s < m_; ++s) rate -= columns_[s].item == item ? direction_[s] : 0;
        if (rate > 0) consider(r, key_share(item), rate, true);
    }
    return row;
}

double Basis::key_share(size_t item) const {
    double share = 1;
    for (const Column& column : columns_) share -= column.item == item ? column.share : 0;
    return std::max(0.0, share);
}

void Basis::aim() {
    const auto& weights = entering_.weights;
    for (size_t r = 0; r < m_; ++r) {
        direction_[r] = std::inner_product(weights.begin(), weights.end(), &inverse_[r * m_], 0.0);
    }
}

void Basis::replace_key(size_t item, const Column& column) {
    std::copy(column.pattern.begin(), column.pattern.end(), &keys_[item * m_]);
    key_cost_ += column.cost;
    for (size_t j = 0; j < m_; ++j) missing_[j] -= column.weights[j];
}

// Makes a row's pattern the key. The row then stands for the old key, which is about to leave.
void Basis::swap_with_key(size_t row) {
    const Column& chosen = columns_[row];
    const auto rebase = [&](Column& column) {
        column.cost -= chosen.cost;
        for (size_t j = 0; j < m_; ++j) column.weights[j] -= chosen.weights[j];
    };
    replace_key(chosen.item, chosen);
    if (entering_.item == chosen.item) rebase(entering_);
    for (size_t j = 0; j < m_; ++j) inverse_[row * m_ + j] *= -1;
    for (size_t r = 0; r < m_; ++r) {
        if (r == row || columns_[r].item != chosen.item) continue;
        rebase(columns_[r]);
        for (size_t j = 0; j < m_; ++j) inverse_[row * m_ + j] -= inverse_[r * m_ + j];
    }
    aim();
}

void Basis::pivot(size_t row) {
    double* leading = &inverse_[row * m_];
    for (size_t j = 0; j < m_; ++j) leading[j] /= direction_[row];
    for (size_t r = 0; r < m_; ++r) {
        if (r == row || direction_[r] == 0) continue;
        for (size_t j = 0; j < m_; ++j) inverse_[r * m_ + j] -= direction_[r] * leading[j];
    }
}

// Inverts the basis afresh, one column at a time, to shed the rounding errors of the updates.
bool Basis::refresh() {
    std::fill(inverse_.begin(), inverse_.end(), 0);
    for (size_t j = 0; j < m_; ++j) inverse_[j * m_ + j] = 1 / scale(j);
    const auto smaller = [](double a, double b) { return std::abs(a) < std::abs(b); };
    for (size_t row = 0; row < m_; ++row) {
        if (monitor_.should_stop()) return false;
        entering_.weights = columns_[row].weights;
        aim();
        const size_t best =
            std::max_element(direction_.begin() + row, direction_.end(), smaller) - direction_.begin();
        if (direction_[best] == 0) return false;
        std::swap(direction_[row], direction_[best]);
        if (best != row)
            std::swap_ranges(&inverse_[row * m_], &inverse_[row * m_] + m_, &inverse_[best * m_]);
        pivot(row);
    }
    for (size_t r = 0; r < m_; ++r) {
        const auto share = std::inner_product(missing_.begin(), missing_.end(), &inverse_[r * m_], 0.0L);
        columns_[r].share = std::max(0.0, static_cast<double>(share));
    }
    set_prices();
    return true;
}

void Basis::set_prices() {
    std::fill(prices_.begin(), prices_.end(), 0);
    for (size_t r = 0; r < m_; ++r) {
        for (size_t j = 0; j < m_; ++j) prices_[j] += columns_[r].cost * inverse_[r * m_ + j];
    }
    for (const Column& column : columns_) {
        if (column.item != surplus) continue;
        for (size_t j = 0; j < m_; ++j) prices_[j] = column.weights[j] == 0 ? prices_[j] : 0;
    }
}

std::vector<double> Basis::shares() const {
    const size_t switches = patterns_.switches_an_item();
    std::vector<double> shares(patterns_.items() * switches);
    for (size_t item = 0; item < patterns_.items(); ++item) {
        for (size_t j = 0; j < switches; ++j) shares[item * switches + j] = key(item)[j] != End::off;
    }
    for (const Column& column : columns_) {
        for (size_t j = 0; column.item != surplus && j < switches; ++j) {
            const int change = (column.pattern[j] != End::off) - (key(column.item)[j] != End::off);
            shares[column.item * switches + j] += change * column.share;
        }
    }
    return shares;
}

double Basis::cost() const {
    auto cost = static_cast<double>(key_cost_);
    for (const Column& column : columns_) cost += column.cost * column.share;
    return cost;
}

double Basis::cost_of_split_items() const {
    std::vector<double> weights(m_);
    double cost = 0;
    for (const Column& column : columns_) {
        if (column.item == surplus) continue;
        cost += 2 * patterns_.column(column.item, key(column.item), weights.data()) + column.cost;
    }
    return std::abs(cost);
}

}  // namespace coverpack::schemes
