#include "quotas/restriction.hpp"

#include "quotas/prices.hpp"

namespace coverpack::quotas {
namespace {

constexpr uint32_t left_out = ~uint32_t{0};

}  // namespace

Restriction::Restriction(const BidProblem& whole, const Solution& held, const std::vector<uint32_t>& lines) {
    problem.whole_money = whole.whole_money;
    std::vector<uint32_t> line_place(whole.dimensions(), left_out), place(whole.bids.size(), left_out);
    for (const uint32_t j : lines) {
        line_place[j] = static_cast<uint32_t>(problem.dimensions());
        problem.demand.push_back(whole.demand[j]), problem.capacity.push_back(whole.capacity[j]);
    }
    for (size_t i = 0; i < whole.items.size(); ++i) {
        const size_t first = problem.bids.size();
        for (const uint32_t b : held.selected[i] ? whole.items[i].bids : Span{}) {
            Bid bid = whole.bids[b];
            if ((bid.dimension = line_place[bid.dimension]) == left_out) continue;
            const size_t first_window = problem.windows.size();
            for (const uint32_t k : bid.windows) problem.windows.push_back(whole.windows[k]);
            bid.windows = span_from(first_window, problem.windows);
            place[b] = static_cast<uint32_t>(problem.bids.size());
            problem.bids.push_back(bid), sources_.push_back(b);
        }
        const double count = held.selected[i];
        problem.items.push_back({whole.items[i].fixed, count, count, span_from(first, problem.bids)});
    }
    for (const Row& row : whole.rows) {
        if (!is_by_item(row.measure)) add_row(whole, row, held, place);
    }
}

void Restriction::add_row(const BidProblem& whole, const Row& row, const Solution& held,
                          const std::vector<uint32_t>& place) {
    std::vector<Term> kept;
    double settled = 0;
    for (const uint32_t k : row.terms) {
        const auto [b, weight] = whole.terms[k];
        if (place[b] != left_out)
            kept.push_back({place[b], weight});
        else if (held.selected[whole.bids[b].item])
            settled += weight * measure_of(whole, row.measure, b, held.quantities[b]);
    }
    if (!kept.empty() || (is_quota(row) && problem.dimensions() == whole.dimensions()))
        problem.add_row(row.measure, kept, row.at_least - settled, row.at_most - settled, row.owner);
}

void Restriction::write_back(const Solution& own, Solution& whole) const {
    for (size_t b = 0; b < sources_.size(); ++b) whole.quantities[sources_[b]] = own.quantities[b];
}

}  // namespace coverpack::quotas
