#include "selection/bounds/convex_envelope.hpp"

#include <array>
#include <cstring>

#include "base/safe.hpp"

namespace coverpack::selection {
namespace {

double slope_between(const Point& left, const Point& right) {
    return (right.cost - left.cost) / (right.quantity - left.quantity);
}

// Keeps the points of the lower convex hull, from left to right.
void keep_lower_hull(std::vector<Point>& points) {
    std::sort(points.begin(), points.end(), [](const Point& a, const Point& b) {
        return a.quantity != b.quantity ? a.quantity < b.quantity : a.cost < b.cost;
    });
    size_t kept = 0;
    for (const Point point : points) {
        if (kept > 0 && point.quantity == points[kept - 1].quantity) continue;
        while (kept > 1 &&
               slope_between(points[kept - 2], points[kept - 1]) >= slope_between(points[kept - 1], point))
            --kept;
        points[kept++] = point;
    }
    points.resize(kept);
}

// An unsigned number in the same order as the slope.
uint64_t key_of(const Segment& segment) {
    const double slope = segment.slope + 0.0;  // minus zero becomes zero
    uint64_t bits;
    std::memcpy(&bits, &slope, sizeof bits);
    return bits >> 63 ? ~bits : bits | uint64_t{1} << 63;
}

}  // namespace

Point add_envelope(const Window* first, const Window* last, uint32_t owner, std::vector<Segment>& segments) {
    if (last - first == 1) {
        if (first->lower < first->upper)
            segments.push_back({first->unit, first->upper - first->lower, owner});
        return {first->lower, safe::lower_sum(first->offset, first->unit * first->lower)};
    }
    thread_local std::vector<Point> points;
    points.clear();
    double size = 0;
    for (const Window* window = first; window != last; ++window) {
        points.push_back({window->lower, window->offset + window->unit * window->lower});
        if (window->lower < window->upper)
            points.push_back({window->upper, window->offset + window->unit * window->upper});
        size += std::abs(window->offset) + std::abs(window->unit) * window->upper;
    }
    keep_lower_hull(points);
    for (size_t k = 1; k < points.size(); ++k) {
        segments.push_back(
            {slope_between(points[k - 1], points[k]), points[k].quantity - points[k - 1].quantity, owner});
    }
    return {points[0].quantity, safe::lower(points[0].cost, size, 16)};
}

void sort_segments(std::vector<Segment>& segments) {
    if (segments.size() < 64) {
        std::stable_sort(segments.begin(), segments.end(),
                         [](const Segment& a, const Segment& b) { return a.slope < b.slope; });
        return;
    }
    // A radix sort on the bits that differ: whole prices need one or two passes.
    uint64_t differing = 0;
    for (const Segment& segment : segments) differing |= key_of(segment) ^ key_of(segments[0]);
    std::vector<Segment> sorted(segments.size());
    while (differing != 0) {
        const int shift = __builtin_ctzll(differing);
        differing &= ~(uint64_t{255} << shift);
        std::array<uint32_t, 257> start{};
        for (const Segment& segment : segments) ++start[(key_of(segment) >> shift & 255) + 1];
        for (size_t k = 1; k < start.size(); ++k) start[k] += start[k - 1];
        for (const Segment& segment : segments) sorted[start[key_of(segment) >> shift & 255]++] = segment;
        segments.swap(sorted);
    }
}

}  // namespace coverpack::selection
