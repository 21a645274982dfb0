// From bids to a tender: cuts each window to what an optimum can use, and sorts the bids by line.
#include <numeric>

#include "base/safe.hpp"
#include "base/work_counter.hpp"
#include "tender/lines/envelope.hpp"

namespace coverpack::tender {
namespace {

double cost_at(const Window& window, double quantity) { return window.offset + window.unit * quantity; }

double down_to(double quantity, double pack) {
    return pack == 1 || quantity == infinity ? quantity : quantity - std::fmod(quantity, pack);
}

double up_to(double quantity, double pack) { return down_to(quantity + pack - 1, pack); }

class Presolver {
  public:
    Presolver(const BidProblem& problem, Monitor& monitor) : problem_(problem), work_(monitor) {}

    std::optional<Tender> run() {
        if (!problem_.tiers.empty() || !take_items()) return {};
        sort_bids_by_line();
        for (const Row& row : problem_.rows) {
            if (!(is_by_item(row.measure) ? take_item_row(row) : take_line_row(row))) return {};
        }
        for (size_t j = 0; j < tender_.lines.size(); ++j) {
            if (!take_line(j)) return {};
            work_.spend(16 * (start_[j + 1] - start_[j]));
        }
        return conclude() ? std::optional(std::move(tender_)) : std::nullopt;
    }

  private:
    bool take_items() {
        tender_.problem = &problem_;
        tender_.nobody = static_cast<uint32_t>(problem_.items.size());
        for (const Item& item : problem_.items) {
            if (item.max_count > 1) return false;
            tender_.impossible |= item.min_count > item.max_count;
            tender_.sides.push_back(item.max_count < 1 ? closed : item.min_count > 0 ? open : undecided);
            tender_.fixed.push_back(item.fixed);
            fixed_size_.push_back(std::abs(item.fixed));
        }
        tender_.sides.push_back(open);
        return true;
    }

    void sort_bids_by_line() {
        const size_t bids = problem_.bids.size();
        tender_.lines.resize(problem_.dimensions());
        tender_.standing.resize(bids);
        tender_.least_slope.assign(bids, infinity);
        tender_.segments.reserve(bids + problem_.dimensions());
        start_.resize(problem_.dimensions() + 2);
        for (const Bid& bid : problem_.bids) ++start_[bid.dimension + 2];
        std::partial_sum(start_.begin(), start_.end(), start_.begin());
        by_line_.resize(bids);
        for (uint32_t b = 0; b < bids; ++b) by_line_[start_[problem_.bids[b].dimension + 1]++] = b;
    }

    bool take_item_row(const Row& row) {
        double size = 0;
        for (const uint32_t k : row.terms) size += std::abs(problem_.terms[k].weight);
        tender_.rows.push_back(row);
        return row.owner == Row::always && safe::is_exact(2 * size);
    }

    // Takes a limit on the number of suppliers of one line.
    bool take_line_row(const Row& row) {
        if (row.measure != Measure::lines || row.owner != Row::always || row.terms.size() == 0) return false;
        const size_t j = problem_.bids[problem_.terms[row.terms.first].index].dimension;
        for (const uint32_t k : row.terms) {
            const Term& term = problem_.terms[k];
            if (term.weight != 1 || problem_.bids[term.index].dimension != j) return false;
        }
        Line& line = tender_.lines[j];
        const double count = row.terms.size();
        tender_.impossible |= row.at_most < 0 || row.at_least > count;
        line.least_offers =
            std::max(line.least_offers, static_cast<size_t>(std::clamp(row.at_least, 0.0, count)));
        if (row.at_most < count)
            line.most_offers = std::min(line.most_offers, static_cast<size_t>(std::max(row.at_most, 0.0)));
        return row.terms.size() == start_[j + 1] - start_[j];
    }

    bool take_line(size_t j) {
        Line& line = tender_.lines[j];
        line.demand = problem_.demand[j];
        line.capacity = problem_.capacity[j];
        if (line.capacity < infinity && line.capacity > most_supply(j)) line.capacity = infinity;
        tender_.impossible |= line.demand > line.capacity || line.least_offers > line.most_offers;
        const size_t first_offer = tender_.offers.size(), first_window = tender_.windows.size();
        survey_ = {};
        for (uint32_t k = start_[j]; k < start_[j + 1]; ++k) {
            const uint32_t b = by_line_[k];
            if (tender_.sides[problem_.bids[b].item] != closed && !take_bid(line, b)) return false;
        }
        line.offers = span_from(first_offer, tender_.offers);
        if (survey_.pays) line.capacity = std::min(line.capacity, std::max(line.demand, survey_.supply));
        line.pays = survey_.pays;
        line.need = survey_.pays ? line.capacity : line.demand;
        add_segments(line);
        if (line.kind == LineKind::linear) {
            line.offers = {};
            tender_.offers.resize(first_offer);
            tender_.windows.resize(first_window);
        }
        // No solution needs more offers than units, beyond those that its limits ask for.
        const double most_offers = line.need + static_cast<double>(line.least_offers);
        tender_.ceiling += std::min(survey_.size, most_offers * survey_.largest);
        return safe::is_exact(2 * (survey_.supply + line.need)) &&
               (!problem_.whole_money || safe::is_exact(8 * survey_.size));
    }

    double most_supply(size_t j) const {
        double sum = 0;
        for (uint32_t k = start_[j]; k < start_[j + 1]; ++k) {
            double most = 0;
            for (const uint32_t w : problem_.bids[by_line_[k]].windows)
                most = std::max(most, problem_.windows[w].upper);
            sum += most;
        }
        return sum;
    }

    static bool limits_offers(const Line& line) {
        return line.least_offers > 0 || line.most_offers < ~size_t{0};
    }

    bool take_bid(const Line& line, uint32_t b) {
        const Bid& bid = problem_.bids[b];
        const bool takes_surplus = line.capacity == infinity && !limits_offers(line);
        const size_t first = tender_.windows.size();
        const double idle_cost = add_windows(line, bid, takes_surplus);
        const Offer offer{bid.item, b, bid.pack, span_from(first, tender_.windows)};
        if (offer.windows.size() == 0 && idle_cost == infinity) {
            tender_.impossible |= tender_.sides[bid.item] == open;
            tender_.sides[bid.item] = closed;
            return true;
        }
        if (takes_surplus) move_least_cost_to_item(offer, idle_cost);
        if (offer.windows.size() > 0) add_offer(offer);
        return takes_surplus || idle_cost == 0;
    }

    // Adds the useful part of each window above 0, and returns what supplying nothing costs.
    double add_windows(const Line& line, const Bid& bid, bool takes_surplus) {
        double idle_cost = infinity;
        for (const uint32_t k : bid.windows) {
            Window window = problem_.windows[k];
            if (window.lower == 0) idle_cost = std::min(idle_cost, window.offset);
            window.lower = up_to(std::max(window.lower, 1.0), bid.pack);
            window.upper = down_to(std::min(window.upper, line.capacity), bid.pack);
            window.offset += bid.line_cost;
            if (window.lower > window.upper) continue;
            if (window.unit >= 0) {
                window.upper = std::min(window.upper, std::max(window.lower, up_to(line.demand, bid.pack)));
            } else if (takes_surplus) {
                survey_.size += std::abs(window.offset) - window.unit * window.upper;
                window = {window.upper, window.upper, 0, cost_at(window, window.upper)};
            }
            tender_.windows.push_back(window);
        }
        return idle_cost;
    }

    // Where surplus does no harm, a selected item pays at least for its cheapest quantity, needed or not.
    void move_least_cost_to_item(const Offer& offer, double idle_cost) {
        double least = idle_cost;
        for (const uint32_t k : offer.windows) {
            const Window& window = tender_.windows[k];
            if (cost_at(window, window.lower) >= least) continue;
            least = cost_at(window, window.lower);
            tender_.standing[offer.bid] = window.lower;
        }
        if (least == 0) return;
        tender_.fixed[offer.item] += least;
        fixed_size_[offer.item] += std::abs(least);
        for (const uint32_t k : offer.windows) tender_.windows[k].offset -= least;
    }

    void add_offer(const Offer& offer) {
        double size = 0, most = 0;
        for (const uint32_t k : offer.windows) {
            const Window& window = tender_.windows[k];
            size = std::max(size, std::abs(window.offset) + std::abs(window.unit) * window.upper);
            most = std::max(most, window.upper);
            survey_.pays |= window.unit < 0 || cost_at(window, window.lower) < 0;
        }
        const Window& window = tender_.windows[offer.windows.first];
        const bool is_gapless = tender_.standing[offer.bid] > 0
                                    ? offer.pack == 1 || window.lower == window.upper
                                    : window.lower == 1 && window.offset == 0;
        survey_.is_linear &= offer.windows.size() == 1 && is_gapless;
        survey_.size += size;
        survey_.largest = std::max(survey_.largest, size);
        survey_.supply += most;
        tender_.offers.push_back(offer);
    }

    void add_segments(Line& line) {
        std::vector<Segment>& segments = tender_.segments;
        const size_t first = segments.size();
        const bool is_linear = survey_.is_linear && !limits_offers(line);
        bool spans_demand =
            !survey_.pays && line.demand > 0 && line.least_offers <= 1 && line.most_offers >= 1;
        for (const uint32_t k : line.offers) {
            const Offer& offer = tender_.offers[k];
            const size_t own = segments.size();
            is_linear ? add_linear(offer, line.need)
                      : envelope_.add(offer, tender_.windows.data(), line.need, 0, segments);
            if (segments.size() > own) tender_.least_slope[offer.bid] = segments[own].slope;
            spans_demand &= segments.size() == own + 1 && segments.back().width == line.need;
        }
        if (line.need > line.demand)
            segments.push_back({0, line.need - line.demand, tender_.nobody, ~uint32_t{0}});
        sort_by_slope(segments.data() + first, segments.data() + segments.size());
        line.segments = span_from(first, segments);
        line.kind = is_linear ? LineKind::linear : spans_demand ? LineKind::single_source : LineKind::rough;
    }

    void add_linear(const Offer& offer, double need) {
        const Window& window = tender_.windows[offer.windows.first];
        const double free = std::min(tender_.standing[offer.bid], need), most = std::min(window.upper, need);
        if (free > 0) tender_.segments.push_back({0, free, offer.item, offer.bid});
        if (most > free) tender_.segments.push_back({window.unit, most - free, offer.item, offer.bid});
    }

    // Opens the items that cost nothing and count in no row. False if some fixed cost is too large.
    bool conclude() {
        std::vector<uint8_t> is_in_row(tender_.nobody);
        for (const Row& row : tender_.rows) {
            for (const uint32_t k : row.terms) is_in_row[problem_.terms[k].index] = 1;
        }
        for (uint32_t item = 0; item < tender_.nobody; ++item) {
            if (problem_.whole_money && !safe::is_exact(8 * fixed_size_[item])) return false;
            if (tender_.sides[item] == undecided && tender_.fixed[item] <= 0 && !is_in_row[item])
                tender_.sides[item] = open;
            tender_.ceiling += fixed_size_[item];
        }
        tender_.ceiling =
            safe::upper(tender_.ceiling + 1, static_cast<double>(problem_.bids.size() + tender_.nobody) + 8);
        return tender_.ceiling < infinity;
    }

    // Sums over the offers of the present line.
    struct Survey {
        double size = 0, largest = 0, supply = 0;
        bool pays = false, is_linear = true;
    };

    const BidProblem& problem_;
    WorkCounter work_;
    Tender tender_;
    Survey survey_;
    Envelope envelope_;
    std::vector<uint32_t> start_, by_line_;
    std::vector<double> fixed_size_;
};

}  // namespace

std::optional<Tender> presolve(const BidProblem& problem, Monitor& monitor) {
    return Presolver(problem, monitor).run();
}

}  // namespace coverpack::tender
