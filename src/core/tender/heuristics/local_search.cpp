#include "tender/heuristics/local_search.hpp"

#include <tuple>

#include "base/safe.hpp"

namespace coverpack::tender {

LocalSearch::LocalSearch(const Tender& tender, WorkCounter& work)
    : tender_(tender),
      work_(work),
      solver_(tender, work),
      served_(tender.lines.size()),
      rows_of_(tender.nobody),
      row_scales_(tender.rows.size(), 1),
      noise_(
          safe::error(tender.ceiling, static_cast<double>(tender.lines.size() + tender.rows.size()) + 16)) {
    for (uint32_t r = 0; r < tender.rows.size(); ++r) {
        for (const uint32_t k : tender.rows[r].terms) {
            const Term& term = tender.problem->terms[k];
            rows_of_[term.index].push_back({r, term.weight});
            row_scales_[r] = std::max(row_scales_[r], std::abs(term.weight));
        }
    }
}

LocalSearch::Served LocalSearch::serve(const Line& line) {
    const double unmet = 4 * tender_.ceiling;
    if (line.kind == LineKind::listed) {
        const Way* way = line.ways.data();
        while (way->sides_in(sides_.data()) != open) ++way;
        work_.spend(static_cast<uint64_t>(way - line.ways.data()) + 2);
        const bool is_known = way != &line.ways.back() || way->cost == infinity || is_hopeful_;
        return {std::min(unmet, is_known ? way->cost : solver_.solve(line, sides_)), infinity, way};
    }
    double missing = line.need, cost = 0, price = -infinity;
    uint32_t k = line.segments.first;
    for (; k < line.segments.stop && missing > 0; ++k) {
        const Segment& segment = tender_.segments[k];
        if (sides_[segment.item] != open) continue;
        price = segment.slope;
        cost += price * std::min(missing, segment.width);
        missing -= segment.width;
    }
    work_.spend((k - line.segments.first) / 2 + 2);
    if (missing > 0) return {unmet * (1 + missing / line.need), infinity, nullptr};
    if (line.kind != LineKind::rough || !solves_rough_lines_) return {cost, price, nullptr};
    return {std::min(unmet, solver_.solve(line, sides_)), infinity, nullptr};
}

bool LocalSearch::can_matter(uint32_t item, uint32_t bid, const Served& served) const {
    if (sides_[item] == open) return served.price == infinity || tender_.least_slope[bid] < served.price;
    if (!served.way) return tender_.least_slope[bid] <= served.price;
    const auto& items = served.way->items;
    return items[0] == tender_.nobody || std::find(items.begin(), items.end(), item) != items.end();
}

double LocalSearch::penalty(size_t row, double sum) const {
    const double excess = std::max(tender_.rows[row].at_least - sum, sum - tender_.rows[row].at_most);
    return excess > 0 ? tender_.ceiling * (2 + excess / row_scales_[row]) : 0;
}

double LocalSearch::cost() const {
    double sum = 0;
    for (uint32_t item = 0; item < tender_.nobody; ++item)
        sum += sides_[item] == open ? tender_.fixed[item] : 0;
    for (const Served& served : served_) sum += served.cost;
    for (size_t r = 0; r < sums_.size(); ++r) sum += penalty(r, sums_[r]);
    return sum;
}

// Returns the change in cost.
double LocalSearch::flip(uint32_t item) {
    const double sign = sides_[item] == open ? -1 : 1;
    sides_[item] = sign > 0 ? open : closed;
    flips_.push_back(item);
    double change = sign * tender_.fixed[item];
    for (const Term& term : rows_of_[item]) {
        double& sum = sums_[term.index];
        change += penalty(term.index, sum + sign * term.weight) - penalty(term.index, sum);
        sum += sign * term.weight;
    }
    const Span bids = tender_.problem->items[item].bids;
    for (const uint32_t b : bids) {
        const uint32_t j = tender_.problem->bids[b].dimension;
        if (!can_matter(item, b, served_[j])) continue;
        const Served served = serve(tender_.lines[j]);
        if (served.way && served.way == served_[j].way && served.cost == served_[j].cost) continue;
        changes_.push_back({j, served_[j]});
        change += served.cost - served_[j].cost;
        served_[j] = served;
    }
    work_.spend(bids.size() / 2 + 4);
    return change;
}

void LocalSearch::undo(size_t flips, size_t changes) {
    for (; changes_.size() > changes; changes_.pop_back())
        served_[changes_.back().line] = changes_.back().before;
    for (; flips_.size() > flips; flips_.pop_back()) {
        Side& side = sides_[flips_.back()];
        for (const Term& term : rows_of_[flips_.back()])
            sums_[term.index] += side == open ? -term.weight : term.weight;
        side = side == open ? closed : open;
    }
}

// What dropping an item would change. Most drops do not pay even if lines that run out of ways are lucky.
double LocalSearch::try_drop(uint32_t item) {
    const size_t flips = flips_.size(), changes = changes_.size();
    double change = 0;
    for (const bool is_hopeful : {true, false}) {
        is_hopeful_ = is_hopeful;
        change = flip(item);
        undo(flips, changes);
        if (change >= 0) break;
    }
    is_hopeful_ = false;
    return change;
}

// Opens the first `count` items, and then as many more as the lines need.
void LocalSearch::start(size_t count) {
    sides_ = tender_.sides;
    std::replace(sides_.begin(), sides_.end(), undecided, closed);
    for (size_t k = 0; k < count; ++k) sides_[order_[k]] = open;
    sums_.assign(tender_.rows.size(), 0);
    for (uint32_t item = 0; item < tender_.nobody; ++item) {
        for (const Term& term : rows_of_[item]) sums_[term.index] += sides_[item] == open ? term.weight : 0;
    }
    std::transform(tender_.lines.begin(), tender_.lines.end(), served_.begin(),
                   [&](const Line& line) { return serve(line); });
    const auto is_unmet = [&](const Served& served) { return served.cost > tender_.ceiling; };
    if (std::none_of(served_.begin(), served_.end(), is_unmet)) return;
    for (size_t k = count; k < order_.size(); ++k) {
        bool is_needed = false;
        for (const uint32_t b : tender_.problem->items[order_[k]].bids)
            is_needed |= is_unmet(served_[tender_.problem->bids[b].dimension]);
        if (!is_needed) continue;
        flip(order_[k]);
        if (std::none_of(served_.begin(), served_.end(), is_unmet)) return;
    }
}

// The items that a line used before a change.
void LocalSearch::note_rivals(const Change& change) {
    const auto note = [&](uint32_t item) {
        if (sides_[item] == open && tender_.sides[item] == undecided && item != flips_.front() &&
            std::find(rivals_.begin(), rivals_.end(), item) == rivals_.end())
            rivals_.push_back(item);
    };
    if (change.before.way)
        return void(std::for_each(change.before.way->items.begin(), change.before.way->items.end(), note));
    for (const uint32_t k : tender_.lines[change.line].segments) {
        if (tender_.segments[k].slope > change.before.price) break;
        note(tender_.segments[k].item);
    }
}

// Adds an item, and drops the items that it competes with, the most rewarding first. Keeps that if it pays.
bool LocalSearch::swap_in(uint32_t item) {
    flips_.clear(), changes_.clear(), rivals_.clear();
    double change = flip(item);
    for (const Change& line : changes_) note_rivals(line);
    while (!rivals_.empty()) {
        double least = -noise_;
        uint32_t best = tender_.nobody;
        const auto is_no_gain = [&](uint32_t rival) {
            const double saving = sides_[rival] == open ? try_drop(rival) : 0;
            if (saving < least) least = saving, best = rival;
            return saving >= 0;
        };
        rivals_.erase(std::remove_if(rivals_.begin(), rivals_.end(), is_no_gain), rivals_.end());
        if (best == tender_.nobody) break;
        change += flip(best);
    }
    if (change >= -noise_) undo(0, 0);
    return change < -noise_;
}

void LocalSearch::descend(size_t swappable) {
    for (bool has_moved = true; has_moved;) {
        has_moved = false;
        for (auto item = order_.rbegin(); item != order_.rend(); ++item) {
            if (sides_[*item] != open) continue;
            flips_.clear(), changes_.clear();
            if (work_.spent() < deadline_ && try_drop(*item) < -noise_) flip(*item);
        }
        for (size_t k = 0; k < std::min(swappable, order_.size()) && work_.spent() < deadline_; ++k)
            has_moved |= sides_[order_[k]] == closed && swap_in(order_[k]);
    }
}

// Returns how many items round up.
size_t LocalSearch::rank(const Relaxation& relaxation) {
    const Sides& sides = relaxation.sides();
    const auto share = [&](uint32_t item) {
        return sides[item] == undecided ? relaxation.share(item) : sides[item] == open;
    };
    const auto key = [&](uint32_t item) {
        return std::tuple(sides[item], -share(item), sides[item] == undecided ? relaxation.reduced(item) : 0,
                          item);
    };
    order_.clear();
    for (uint32_t item = 0; item < tender_.nobody; ++item) {
        if (tender_.sides[item] == undecided) order_.push_back(item);
    }
    std::sort(order_.begin(), order_.end(), [&](uint32_t a, uint32_t b) { return key(a) < key(b); });
    work_.spend(8 * order_.size());
    return static_cast<size_t>(
        std::count_if(order_.begin(), order_.end(), [&](uint32_t item) { return share(item) > 0.5; }));
}

// Only the items with a share, and some after them, are swapped in.
double LocalSearch::improve(const Relaxation& relaxation, const Effort& effort) {
    solves_rough_lines_ = effort.solves_rough_lines;
    deadline_ = work_.spent() + effort.most_work;
    const size_t count = rank(relaxation);
    const auto has_share = [&](uint32_t item) {
        return relaxation.sides()[item] == undecided && relaxation.share(item) > 0;
    };
    const auto shared = static_cast<size_t>(
        std::count_if(order_.begin() + static_cast<ptrdiff_t>(count), order_.end(), has_share));
    start(count);
    descend(effort.swaps ? count + 3 * shared / 2 + 2 : 0);
    return cost();
}

}  // namespace coverpack::tender
