#pragma once

#include <array>
#include <vector>

#include "selection/bounds/bound_filter.hpp"

namespace coverpack::selection {

// A division of the residuals into cells, on the few rows where the box is narrowest for their spread.
// A cell is at least as wide as the box, so a box touches two cells at most in each row.
struct HashGrid {
    static constexpr size_t most_rows = 6;
    using Vector = std::array<int64_t, most_rows>;

    size_t size = 0;
    std::array<size_t, most_rows> row{};
    Vector bits{};      // a cell is 2^bits wide
    Vector low{};       // flips must shift the row by at least this,
    Vector width{};     // and at most this much more
    double effort = 0;  // expected for each subset that is looked up, in probes
};

// `chance` is how often each item is flipped, and `stored` the number of subsets to be filed.
HashGrid choose_grid(const BoundFilter& filter, const std::vector<double>& chance, double stored,
                     double cutoff);

}  // namespace coverpack::selection
