#include "selection/tree/window_branching.hpp"

namespace coverpack::selection {
namespace {

// Where a cell stands on its envelope, once it has taken so much of one segment.
Point point_on_envelope(const Window* first, const Window* last, const Segment& segment, double taken) {
    std::vector<Segment> segments;
    Point point = add_envelope(first, last, 0, segments);
    for (const Segment& each : segments) {
        const double width = each.slope < segment.slope    ? each.width
                             : each.slope == segment.slope ? taken
                                                           : 0;
        point = {point.quantity + width, point.cost + each.slope * width};
    }
    return point;
}

std::optional<WindowSplit> split_of(const Row& row, uint32_t index, const Segment& segment, double taken) {
    const Cell& cell = row.cells[segment.cell];
    const Window *first = &row.windows[cell.first], *last = first + (cell.last - cell.first);
    const auto [quantity, cost] = point_on_envelope(first, last, segment, taken);
    uint32_t middle = cell.first;
    for (const Window* window = first; window != last && window->lower < quantity + 0.5; ++window, ++middle) {
        const double own = window->offset + window->unit * quantity;
        if (quantity < window->upper + 0.5 && own <= cost + 1e-9 * std::abs(cost)) return {};
    }
    double ahead = segment.width - taken;
    if (middle < cell.last) ahead = std::min(ahead, row.windows[middle].lower - quantity);
    middle = std::clamp(middle, cell.first + 1, cell.last - 1);
    WindowSplit split{{index, segment.cell, cell.first, middle},
                      {index, segment.cell, middle, cell.last},
                      taken * ahead / (row.typical * row.typical)};
    if (ahead < taken) std::swap(split.nearer, split.farther);
    return split;
}

// Several more giants at the same price would only take the pivot's place, one after the other.
bool is_tied(const Row& row, size_t pivot, const CoreLp& lp) {
    const Segment* segments = row.segments.data();
    size_t ties = 0;
    for (const ptrdiff_t step : {-1, 1}) {
        for (const Segment* other = segments + pivot + step; other->slope == segments[pivot].slope;
             other += step)
            ties += other->width > segments[pivot].width / 4 && supplies(lp.state(other->owner));
    }
    return ties > 2;
}

}  // namespace

std::optional<WindowSplit> choose_window_split(const Core& core, const CoreLp& lp) {
    std::optional<WindowSplit> best;
    for (uint32_t j = 0; j < core.dimensions(); ++j) {
        const Row& row = core.rows[j];
        const Segment& segment = row.segments[lp.cursor(j)];
        if (segment.cell == Segment::no_cell || segment.width <= row.giant ||
            !supplies(lp.state(segment.owner)))
            continue;
        const double taken = lp.pivot_quantity(j);
        if (taken < 0.5 || taken > segment.width - 0.5 || is_tied(row, lp.cursor(j), lp)) continue;
        const std::optional<WindowSplit> split = split_of(row, j, segment, taken);
        if (split && (!best || split->score > best->score)) best = split;
    }
    return best;
}

}  // namespace coverpack::selection
