#pragma once

#include "tender/model.hpp"

namespace coverpack::tender {

// Makes the lower convex hull of what an offer costs, from a quantity of 0 at no cost.
class Envelope {
  public:
    // Appends its segments. Any quantity above `most` counts as `most`, and `charge` is added to each window.
    void add(const Offer& offer, const Window* windows, double most, double charge,
             std::vector<Segment>& segments) {
        points_.clear();
        for (const uint32_t k : offer.windows) {
            const Window& window = windows[k];
            const auto add_point = [&](double quantity) {
                points_.push_back(
                    {std::min(quantity, most), charge + window.offset + window.unit * quantity});
            };
            add_point(window.lower);
            if (window.upper > most && window.upper - offer.pack > window.lower)
                add_point(window.upper - offer.pack);
            if (window.upper > window.lower) add_point(window.upper);
        }
        for (Point from{0, 0};;) {
            const Point* to = nullptr;
            double least = infinity;
            for (const Point& point : points_) {
                if (point.quantity <= from.quantity) continue;
                const double slope = (point.cost - from.cost) / (point.quantity - from.quantity);
                if (slope < least || (slope == least && point.quantity > to->quantity))
                    least = slope, to = &point;
            }
            if (!to) return;
            segments.push_back({least, to->quantity - from.quantity, offer.item, offer.bid});
            from = *to;
        }
    }

  private:
    struct Point {
        double quantity, cost;
    };
    std::vector<Point> points_;
};

// The order of equal slopes is fixed, so that every library sorts alike.
inline void sort_by_slope(Segment* first, Segment* last) {
    std::sort(first, last, [](const Segment& a, const Segment& b) {
        return a.slope < b.slope || (a.slope == b.slope && a.bid < b.bid);
    });
}

}  // namespace coverpack::tender
