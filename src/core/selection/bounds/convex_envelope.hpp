// The lower convex hull of a cell's windows. It lies below every window, so a relaxation may use it in their
// place, and its segments are worth taking in order of slope.
#pragma once

#include <vector>

#include "base/problem.hpp"

namespace coverpack::selection {

// A stretch of quantity that is worth supplying once the price passes its slope.
struct Segment {
    static constexpr uint32_t no_cell = ~uint32_t{0};

    double slope, width;
    uint32_t owner;
    uint32_t cell = no_cell;  // in a core's row, if it has several windows
};

struct Point {
    double quantity, cost;
};

// Appends the segments of the convex envelope below some windows, and returns its leftmost point,
// whose cost is lowered by enough to cover all rounding. One window's segment has its exact price.
Point add_envelope(const Window* first, const Window* last, uint32_t owner, std::vector<Segment>& segments);

// By rising slope, keeping the order of equals.
void sort_segments(std::vector<Segment>& segments);

}  // namespace coverpack::selection
