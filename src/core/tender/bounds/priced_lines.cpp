#include "tender/bounds/priced_lines.hpp"

#include <utility>

namespace coverpack::tender {
namespace {

constexpr double balanced = 1e-7;    // a supply this near to the need, in parts of it, leaves the price alone
constexpr double waking_part = 0.5;  // of an imbalance, that one step may leave to an item that was at rest
constexpr size_t spare_segments = 4;  // taken beyond the price

}  // namespace

void PricedLines::clear() {
    entries_.clear();
    lines_.clear();
    scanned_ = 0;
}

bool PricedLines::load(const Tender& tender, uint32_t index, double price, Sides& sides, Tally& settled,
                       double& loaded_price) {
    const Line& line = tender.lines[index];
    if (line.need == 0) return true;
    const size_t first = entries_.size();
    double missing = line.need, offered = 0, widest = 0, cost = 0, size = 0, end = infinity;
    size_t undecided_count = 0, beyond = 0;
    bool is_cut = false;
    uint32_t k = line.segments.first;
    for (; k < line.segments.stop; ++k) {
        const Segment& segment = tender.segments[k];
        const Side side = sides[segment.item];
        if (side == closed) continue;
        if (side == open) {
            const double part = segment.slope * std::min(missing, segment.width);
            cost += part, size += std::abs(part), missing -= segment.width;
        }
        is_cut = missing > 0 && segment.slope > price && ++beyond > spare_segments + undecided_count / 2 &&
                 offered - widest >= line.need;
        if (missing <= 0 || is_cut) {
            end = segment.slope;
            break;
        }
        offered += segment.width;
        if (side == undecided) widest = std::max(widest, segment.width), ++undecided_count;
        entries_.push_back({segment.slope, segment.width, side == open ? tender.nobody : segment.item});
    }
    scanned_ += k - line.segments.first + 1;
    if (missing <= 0 && undecided_count == 0) {
        entries_.resize(first);
        settled.add(cost, size, k - line.segments.first + 3);
        loaded_price = end;
        return true;
    }
    if (end == infinity && offered < line.need) return false;
    for (size_t e = first; end == infinity && offered - widest < line.need && e < entries_.size(); ++e) {
        if (offered - entries_[e].width < line.need) sides[entries_[e].item] = open;
    }
    entries_.push_back({end, infinity, tender.nobody});
    lines_.push_back({std::clamp(price, entries_[first].slope, end), line.need, static_cast<uint32_t>(first),
                      index, is_cut});
    return true;
}

void PricedLines::save(Duals& duals) const {
    for (const Priced& line : lines_) duals.line_prices[line.index] = line.price;
}

size_t PricedLines::cramped() const {
    size_t count = 0;
    for (size_t k = 0; k < lines_.size(); ++k) {
        const size_t end = k + 1 < lines_.size() ? lines_[k + 1].first : entries_.size();
        count += lines_[k].is_cut && lines_[k].price == entries_[end - 1].slope;
    }
    return count;
}

// A Newton step that passes segments on its way. It stops short of waking a dormant item too far.
double PricedLines::raised(const Entry* first, const Entry* next, double price, double deficit,
                           const Supplier* suppliers) {
    double curvature = 0, reach = infinity;
    const auto admit = [&](const Entry& entry) {
        const Supplier& supplier = suppliers[entry.item];
        const double rate = supplier.step * entry.width * entry.width;
        curvature += supplier.level > 0 && supplier.level < 1 ? rate : 0;
        const double woken =
            price + (waking_part * std::min(deficit, entry.width) - supplier.level * entry.width) / rate;
        reach = supplier.level <= 0 && woken < reach ? woken : reach;
    };
    std::for_each(first, next, admit);
    for (;; ++next) {
        const double target = std::min(reach, price + deficit / curvature);
        if (target <= next->slope) return target < infinity ? target : price;
        deficit -= curvature * (next->slope - price) + next->width * suppliers[next->item].share();
        price = next->slope;
        if (deficit <= 0) return price;
        admit(*next);
    }
}

double PricedLines::lowered(const Entry* first, const Entry* next, double price, double excess,
                            const Supplier* suppliers) {
    const double start = price;
    double curvature = 0, reach = -infinity;
    for (const Entry* entry = first; entry != next; ++entry) {
        const Supplier& supplier = suppliers[entry->item];
        const double rate = supplier.step * entry->width * entry->width;
        curvature += supplier.level > 0 && supplier.level < 1 ? rate : 0;
        const double woken =
            price -
            (waking_part * std::min(excess, entry->width) + (supplier.level - 1) * entry->width) / rate;
        reach = supplier.level >= 1 && woken > reach ? woken : reach;
    }
    while (next-- != first) {
        const double target = std::max(reach, price - excess / curvature);
        if (target >= next->slope) return target;
        Supplier supplier = suppliers[next->item];
        const double rate = supplier.step * next->width;
        const bool was_moving = supplier.level > 0 && supplier.level < 1;
        supplier.level -= rate * (start - next->slope);
        excess -= curvature * (price - next->slope) + next->width * supplier.share();
        price = next->slope;
        if (excess <= 0 || next == first) break;
        if (was_moving) curvature = std::max(0.0, curvature - rate * next->width);
    }
    return price;
}

// Changes the levels to suit a new price. Returns the supply at that price which is nearest to the old one.
double PricedLines::move(Priced& line, double price, Supplier* suppliers) const {
    const double old = std::exchange(line.price, price), highest = std::max(old, price);
    double supply = 0;
    for (const Entry* entry = &entries_[line.first]; entry->slope < highest; ++entry) {
        Supplier& supplier = suppliers[entry->item];
        supplier.level +=
            supplier.step * entry->width * (std::max(price, entry->slope) - std::max(old, entry->slope));
        supply += entry->slope <= price ? entry->width * supplier.share() : 0;
    }
    return supply;
}

void PricedLines::ascend(Supplier* suppliers) {
    for (Priced& line : lines_) {
        const Entry *first = &entries_[line.first], *next = first;
        const double old = line.price, tolerance = balanced * line.need;
        double deficit = line.need;
        for (; next->slope < old; ++next) deficit -= next->width * suppliers[next->item].share();
        if (deficit >= -tolerance) {
            for (; deficit > tolerance && next->slope == old; ++next)
                deficit -= next->width * suppliers[next->item].share();
            if (deficit <= tolerance) continue;
        }
        const double price = deficit > 0 ? raised(first, next, old, deficit, suppliers)
                                         : lowered(first, next, old, -deficit, suppliers);
        // Many items may wake at once. Then the secant leads back.
        const double left = (line.need - move(line, price, suppliers)) / deficit;
        if (left < -1) move(line, old + (price - old) / (1 - left), suppliers);
    }
}

void PricedLines::evaluate(Tally& tally, double* reduced) const {
    double sum = 0, size = 0;
    for (const Priced& line : lines_) {
        const Entry* first = &entries_[line.first];
        double width = line.need;
        for (const Entry* entry = first; entry->slope < line.price; ++entry) {
            reduced[entry->item] -= entry->width * (line.price - entry->slope);
            width += entry->width;
        }
        sum += line.need * line.price;
        size += width * (std::abs(line.price) + std::abs(first->slope));
    }
    tally.add(sum, size, entries_.size() + 8);
}

}  // namespace coverpack::tender
