#pragma once

#include <cstdint>
#include <vector>

#include "base/monitor.hpp"
#include "schemes/patterns.hpp"

namespace coverpack::schemes {

// A feasible basis of the LP in which each item is a mixture of its patterns.
//
// Each item has a key pattern, which takes whatever share its others leave. That removes the items'
// rows, so the basis is m by m: each column is a row's surplus, or a pattern less its item's key.
class Basis {
  public:
    // The keys must meet every row.
    Basis(const Patterns& patterns, std::vector<End> keys, Monitor& monitor);

    const End* key(size_t item) const { return &keys_[item * m_]; }
    const std::vector<double>& prices() const { return prices_; }

    // Each is one step of the primal simplex, and returns false if the simplex cannot go on.
    bool enter(size_t item, const End* pattern);
    bool enter_surplus(size_t dimension);

    std::vector<double> shares() const;
    double cost() const;
    double cost_of_split_items() const;

  private:
    static constexpr size_t surplus = SIZE_MAX;

    struct Column {
        size_t item = surplus;
        std::vector<End> pattern;
        std::vector<double> weights;
        double cost = 0, share = 0;
    };

    double scale(size_t dimension) const { return std::max(1.0, std::abs(patterns_.needed(dimension))); }
    bool step();
    size_t ratio_test(bool& key_leaves);
    double key_share(size_t item) const;
    void aim();
    void replace_key(size_t item, const Column& column);
    void swap_with_key(size_t row);
    void pivot(size_t row);
    bool refresh();
    void set_prices();

    const Patterns& patterns_;
    Monitor& monitor_;
    size_t m_, pivots_ = 0;
    std::vector<End> keys_;
    std::vector<Column> columns_;
    Column entering_;
    std::vector<long double> missing_;  // what the keys alone leave of each row
    long double key_cost_ = 0;
    std::vector<double> inverse_, direction_, prices_, scratch_;
};

}  // namespace coverpack::schemes
