#pragma once

#include <array>
#include <vector>

#include "selection/bounds/bound_filter.hpp"
#include "selection/meet_in_middle/split.hpp"

namespace coverpack::selection {

// The join counts its effort in probes of its table.
inline constexpr double probes_a_stored_set = 1.5;
inline constexpr size_t comparisons_a_probe = 8, probes_a_match = 8;

// A division of the residuals into cells, on the few rows where the box is narrowest for their spread. Small
// cells make a look-up probe many, and large ones make it compare many sets. Any grid is valid.
struct HashGrid {
    static constexpr size_t most_rows = 6;

    size_t size = 0;
    std::array<size_t, most_rows> row{};
    std::array<int, most_rows> bits{};  // a cell is 2^bits wide, and at least a quarter of the widest box
    double effort = 0;                  // expected for each set that is scanned
};

// `chance` is how often each item is flipped.
HashGrid choose_grid(const BoundFilter& filter, const std::vector<double>& chance, const Split& split,
                     double cutoff);

}  // namespace coverpack::selection
