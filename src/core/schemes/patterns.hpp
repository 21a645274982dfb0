#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "base/problem.hpp"

namespace coverpack::schemes {

// What a cell supplies at a vertex of its item's polytope. An item's m levels are a pattern.
enum class End : uint8_t { off, lower, upper };

// The patterns that each item may take while some switches are decided (1 on, -1 off, 0 free).
// The problem is covering or packing. Row j reads: sum of `weight` >= `needed`, so packing rows are negated.
class Patterns {
  public:
    Patterns(const Problem& problem, const int8_t* decided);

    size_t items() const { return problem_.n; }
    size_t dimensions() const { return problem_.m; }
    size_t switches_an_item() const { return switches_; }
    double needed(size_t dimension) const { return needed_[dimension]; }
    bool is_out(size_t item) const { return switches_ == 1 && decided_[item] < 0; }

    // Writes each item's most helpful pattern. Returns what they leave to spare in each row, or
    // nothing if there is no solution, which it decides exactly.
    std::optional<std::vector<double>> safest(End* patterns) const;

    // Returns a pattern's cost and writes its weights.
    double column(size_t item, const End* pattern, double* weights) const;

    // Writes the pattern whose cost less its weights at these prices is least, and returns that value.
    // Every term is lowered by `margin` times its size.
    double cheapest(size_t item, const double* prices, End* pattern, double margin = 0);

    // After `cheapest`: how much its value rises if a free switch is turned the other way.
    void penalties(size_t item, const End* pattern, double* rise) const;

  private:
    size_t least(size_t item) const { return problem_.is_assignment() ? problem_.min_per_item[item] : 0; }
    size_t most(size_t item) const { return problem_.is_assignment() ? problem_.max_per_item[item] : 1; }
    double weight(size_t dimension, double quantity) const {
        return problem_.sign * std::min(quantity, counted_[dimension]);
    }
    double choose_cells(size_t item, End* pattern);

    const Problem& problem_;
    const int8_t* decided_;
    size_t switches_;
    std::vector<double> needed_;
    std::vector<double> counted_;  // no cell counts for more than this in its row
    std::vector<double> reduced_;  // one for each switch of the item that was priced last
    std::vector<size_t> free_;
};

}  // namespace coverpack::schemes
