#pragma once

#include <optional>
#include <vector>

#include "base/problem.hpp"
#include "lp/cardinality.hpp"
#include "lp/key_basis.hpp"

namespace coverpack::schemes {

using lp::End;

// The corners, or patterns, that each item may take while some switches are decided (1 on, -1 off, 0 free).
// The problem is covering or packing. Row j reads: sum of `quantity` >= `needed`, so packing is negated.
class Patterns {
  public:
    Patterns(const Problem& problem, const int8_t* decided);

    size_t size() const { return problem_.n; }
    size_t dimensions() const { return problem_.m; }
    size_t switches_an_item() const { return switches_; }
    const std::vector<double>& needed() const { return needed_; }
    bool is_out(size_t item) const { return switches_ == 1 && decided_[item] < 0; }

    // Writes each item's most helpful pattern. Returns what they leave to spare in each row, or
    // nothing if there is no solution, which it decides exactly.
    std::optional<std::vector<double>> safest(End* patterns) const;

    double cost(size_t item, const End* pattern) const;
    double quantity(size_t item, size_t dimension, End end) const {
        if (end == lp::unused) return 0;
        const Window window = problem_.useful_window(item * problem_.m + dimension, dimension);
        return weight(dimension, end == lp::at_lower ? window.lower : window.upper);
    }

    // Writes the pattern whose cost less its quantities at these prices is least, and returns that value.
    // Every term is lowered by `margin` times its size.
    double cheapest(size_t item, const double* prices, End* pattern, double margin = 0);

    // After `cheapest`: how much its value rises if a free switch is turned the other way.
    void penalties(double* rise) const;

  private:
    lp::Limits limits(size_t item) const;
    double weight(size_t dimension, double quantity) const {
        return problem_.sign * std::min(quantity, counted_[dimension]);
    }
    double choose_switches(size_t item, End* pattern);

    const Problem& problem_;
    const int8_t* decided_;
    size_t switches_;
    std::vector<double> needed_;
    std::vector<double> counted_;       // no cell counts for more than this in its row
    std::vector<double> reduced_;       // one for each switch of the item that was priced last
    std::vector<lp::PricedCell> free_;  // of those, the chosen first
    lp::Choice choice_{};
};

}  // namespace coverpack::schemes
