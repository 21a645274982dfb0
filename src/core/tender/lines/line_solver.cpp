#include "tender/lines/line_solver.hpp"

#include <tuple>

#include "base/safe.hpp"

namespace coverpack::tender {
namespace {

// Where money is not whole, costs within this many roundings of each other count as equal.
constexpr double tie = 2048;
constexpr uint64_t work_a_node = 16;

bool is_cheaper(const Way& a, const Way& b) {
    return a.cost < b.cost || (a.cost == b.cost && a.items < b.items);
}

}  // namespace

double LineSolver::solve(const Line& line, const Sides& sides) {
    wanted_ways_ = 0;
    search(line, sides, nullptr, ~size_t{0});
    return best_cost_;
}

double LineSolver::bound(const Line& line, const Sides& sides, const double* charges, size_t most_nodes) {
    wanted_ways_ = 0;
    return search(line, sides, charges, most_nodes) ? unseen_ : -infinity;
}

std::vector<Way> LineSolver::list(const Line& line, const Sides& sides, size_t count, size_t most_nodes) {
    wanted_ways_ = count;
    ways_.clear();
    if (!search(line, sides, nullptr, most_nodes)) return {};
    keep_cheapest_ways();
    Way rest{unseen_, {}};
    rest.items.fill(tender_.nobody);
    ways_.push_back(rest);
    return ways_;
}

bool LineSolver::search(const Line& line, const Sides& sides, const double* charges, size_t most_nodes) {
    line_ = &line;
    is_whole_ = tender_.problem->whole_money && !charges;
    nodes_left_ = most_nodes;
    best_cost_ = unseen_ = infinity;
    ceiling_ = std::numeric_limits<double>::max();
    chosen_.clear();
    gather(sides, charges);
    double limit = ceiling_;
    if (line.least_offers == 0) pour(0, {}, limit);
    if (line.least_offers <= 1 && line.most_offers >= 1) try_each_alone(limit);
    extend(0, {}, limit);
    return nodes_left_ > 0;
}

double LineSolver::least_cost(const Offer& offer, double charge) const {
    double least = infinity;
    for (const uint32_t k : offer.windows) {
        const Window& window = tender_.windows[k];
        const double cost = charge + window.unit * window.lower;
        least = std::min(least, safe::lower(cost + window.offset, cost + std::abs(window.offset), 4));
    }
    return least;
}

// Sorts the segments of the usable offers, and numbers those offers by their first segment.
void LineSolver::gather(const Sides& sides, const double* charges) {
    constexpr uint32_t unranked = ~uint32_t{0};
    segments_.clear();
    candidates_.clear();
    for (const uint32_t k : line_->offers) {
        Offer offer = tender_.offers[k];
        if (sides[offer.item] == closed) continue;
        offer.bid = k - line_->offers.first;
        envelope_.add(offer, tender_.windows.data(), std::max(line_->need, 1.0),
                      charges ? charges[offer.item] : 0, segments_);
    }
    sort_by_slope(segments_.data(), segments_.data() + segments_.size());
    rank_.assign(line_->offers.size(), unranked);
    for (size_t s = 0; s < segments_.size(); ++s) {
        Segment& segment = segments_[s];
        if (rank_[segment.bid] == unranked) {
            rank_[segment.bid] = static_cast<uint32_t>(candidates_.size());
            const Offer& offer = tender_.offers[line_->offers.first + segment.bid];
            const double charge = charges ? charges[offer.item] : 0;
            candidates_.push_back({&offer, charge, s, line_->pays ? -infinity : least_cost(offer, charge)});
        }
        segment.bid = rank_[segment.bid];
    }
    work_.spend(line_->offers.size() + work_a_node * segments_.size());
}

template <class Visit>
void LineSolver::with_each_window(size_t candidate, Load load, Visit visit) {
    const Offer& offer = *candidates_[candidate].offer;
    for (const uint32_t k : offer.windows) {
        const Window& window = tender_.windows[k];
        if (load.supply + window.lower > line_->capacity) return;
        const auto is_dearer = [&](const Chosen& other) { return other.window.unit > window.unit; };
        const auto place = std::find_if(chosen_.begin(), chosen_.end(), is_dearer) - chosen_.begin();
        chosen_.insert(chosen_.begin() + place, {window, offer.pack, window.lower, offer.item, offer.bid});
        visit(load.with(0, window.offset)
                  .with(0, candidates_[candidate].charge)
                  .with(window.lower, window.unit * window.lower));
        chosen_.erase(chosen_.begin() + place);
    }
}

void LineSolver::try_each_alone(double limit) {
    for (size_t candidate = 0; candidate < candidates_.size(); ++candidate) {
        double& own = candidates_[candidate].limit = limit;
        with_each_window(candidate, {}, [&](Load load) {
            if (chosen_[0].window.upper >= line_->demand) pour(0, load, own);
        });
    }
}

// Tries each candidate from `first` on as the next one. A set is of no use if a part of it is no dearer,
// so `limit` is below what the sets on the way here cost, and what each of their items costs alone.
void LineSolver::extend(size_t first, Load load, double limit) {
    if (chosen_.size() >= line_->most_offers) return;
    const double floor = safe::lower(load.cost, load.size, static_cast<double>(4 * chosen_.size() + 2));
    for (size_t candidate = first; candidate < candidates_.size() && nodes_left_ > 0; ++candidate) {
        if (chosen_.size() + candidates_.size() - candidate < line_->least_offers) return;
        if (floor + candidates_[candidate].least_cost > std::min(limit, ceiling_)) continue;
        const double bound = relax(0, candidate, load);
        if (bound > std::min(limit, ceiling_)) return;
        if (bound > candidates_[candidate].limit) continue;
        with_each_window(candidate, load, [&](Load next) {
            double below = std::min(limit, candidates_[candidate].limit);
            if (chosen_.size() >= std::max<size_t>(line_->least_offers, 2) &&
                relax(0, candidates_.size(), next) <= std::min(below, ceiling_))
                pour(0, next, below);
            extend(candidate + 1, next, below);
        });
    }
}

// Settles the quantities of the chosen windows, cheapest first. Each takes nearly all that it can: were it
// short by a common multiple of its pack and a dearer one's, which that one holds, the two could trade it.
void LineSolver::pour(size_t position, Load load, double& limit) {
    if (position == chosen_.size()) {
        if (load.supply >= line_->demand) record(load, limit);
        return;
    }
    Chosen& chosen = chosen_[position];
    double most = std::min(chosen.window.upper - chosen.window.lower, line_->capacity - load.supply);
    if (chosen.window.unit >= 0)
        most = std::min(most, std::max(0.0, line_->demand - load.supply) + chosen.pack - 1);
    if (chosen.pack > 1) most -= std::fmod(most, chosen.pack);
    double spare_packs = 1;
    for (size_t later = position + 1; later < chosen_.size(); ++later) spare_packs += chosen_[later].pack;
    const double least = std::max(0.0, most - spare_packs * chosen.pack);
    for (double extra = most; extra >= least && nodes_left_ > 0; extra -= chosen.pack) {
        const Load next = load.with(extra, chosen.window.unit * extra);
        if (relax(position + 1, candidates_.size(), next) <= std::min(limit, ceiling_)) {
            chosen.quantity = chosen.window.lower + extra;
            pour(position + 1, next, limit);
        } else if (extra < most) {
            return;  // only the first try can overshoot, so the bound rises from here
        }
    }
}

double LineSolver::relax(size_t first_chosen, size_t first_candidate, Load load) {
    nodes_left_ -= nodes_left_ > 0;
    work_.spend(work_a_node + chosen_.size());
    const Chosen *chosen = chosen_.data() + first_chosen, *last_chosen = chosen_.data() + chosen_.size();
    size_t s =
        first_candidate < candidates_.size() ? candidates_[first_candidate].first_segment : segments_.size();
    for (;;) {
        while (s < segments_.size() && segments_[s].bid < first_candidate) ++s;
        const bool is_chosen =
            chosen != last_chosen && (s == segments_.size() || chosen->window.unit <= segments_[s].slope);
        if (!is_chosen && s == segments_.size()) break;
        const double slope = is_chosen ? chosen->window.unit : segments_[s].slope;
        const double width = is_chosen ? chosen->window.upper - chosen->window.lower : segments_[s].width;
        const double missing = (slope < 0 ? line_->capacity : line_->demand) - load.supply;
        if (missing <= 0) break;
        load = load.with(std::min(width, missing), slope * std::min(width, missing));
        is_chosen ? void(++chosen) : void(++s);
    }
    if (load.supply < line_->demand) return infinity;
    return safe::lower(load.cost, load.size, static_cast<double>(4 * chosen_.size() + s + 8));
}

void LineSolver::record(Load load, double& limit) {
    if (load.cost > std::min(limit, ceiling_)) return;
    limit = is_whole_ ? load.cost - 1 : safe::below(safe::lower(load.cost, load.size, tie));
    const double least = is_whole_ ? load.cost : safe::lower(load.cost, load.size, 2 * tie);
    if (wanted_ways_ > 0) return record_way(least, load.supply);
    best_ = chosen_;
    best_cost_ = load.cost;
    ceiling_ = limit;
    unseen_ = least;
}

void LineSolver::record_way(double cost, double supply) {
    const auto is_spare = [&](const Chosen& chosen) {
        return supply - chosen.quantity >= line_->demand &&
               chosen.window.offset + chosen.window.unit * chosen.quantity >= 0;
    };
    if (chosen_.size() > line_->least_offers && std::any_of(chosen_.begin(), chosen_.end(), is_spare)) return;
    if (chosen_.size() > Way::most_items) {
        ceiling_ = unseen_ = std::min(unseen_, cost);
        return;
    }
    Way& way = ways_.emplace_back(Way{cost, {}});
    way.items.fill(tender_.nobody);
    for (size_t k = 0; k < chosen_.size(); ++k) {
        way.items[k] = chosen_[k].item;
        for (size_t at = k; at > 0 && way.items[at] < way.items[at - 1]; --at)
            std::swap(way.items[at], way.items[at - 1]);
    }
    if (ways_.size() >= 2 * wanted_ways_) keep_cheapest_ways();
}

// Also drops the repeats of a set with other windows, and the ways of which one item alone is no dearer.
void LineSolver::keep_cheapest_ways() {
    work_.spend(work_a_node * ways_.size());
    if (std::any_of(candidates_.begin(), candidates_.end(),
                    [](auto& one) { return one.offer->windows.size() > 1; })) {
        std::sort(ways_.begin(), ways_.end(),
                  [](auto& a, auto& b) { return std::tie(a.items, a.cost) < std::tie(b.items, b.cost); });
        ways_.erase(
            std::unique(ways_.begin(), ways_.end(), [](auto& a, auto& b) { return a.items == b.items; }),
            ways_.end());
    }
    std::sort(ways_.begin(), ways_.end(), is_cheaper);
    alone_.resize(tender_.sides.size(), open);
    size_t kept = 0;
    for (const Way& way : ways_) {
        if (way.cost > unseen_) break;
        if (way.sides_in(alone_.data()) != open) continue;
        if (kept == wanted_ways_) {
            ceiling_ = unseen_ = way.cost;
            break;
        }
        if (way.items[0] != tender_.nobody && way.items[1] == tender_.nobody) alone_[way.items[0]] = closed;
        ways_[kept++] = way;
    }
    ways_.resize(kept);
    for (const Way& way : ways_) alone_[way.items[0]] = open;
}

}  // namespace coverpack::tender
