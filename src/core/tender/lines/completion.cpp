#include "tender/lines/completion.hpp"

namespace coverpack::tender {
namespace {

bool rows_hold(const Tender& tender, const std::vector<uint8_t>& selected) {
    return std::all_of(tender.rows.begin(), tender.rows.end(), [&](const Row& row) {
        double sum = 0;
        for (const uint32_t k : row.terms)
            sum += tender.problem->terms[k].weight * selected[tender.problem->terms[k].index];
        return row.at_least <= sum && sum <= row.at_most;
    });
}

bool fill_greedily(const Tender& tender, const Line& line, const Sides& sides, Award& award) {
    double missing = line.need;
    for (uint32_t k = line.segments.first; k < line.segments.stop && missing > 0; ++k) {
        const Segment& segment = tender.segments[k];
        if (sides[segment.item] != open) continue;
        const double taken = std::min(missing, segment.width);
        if (segment.item != tender.nobody) award.solution.quantities[segment.bid] += taken;
        award.cost.add(segment.slope, taken);
        missing -= taken;
    }
    return missing == 0;
}

bool fill_by_search(LineSolver& solver, const Line& line, const Sides& sides, Award& award) {
    if (solver.solve(line, sides) == infinity) return false;
    for (const LineSolver::Chosen& chosen : solver.best()) {
        award.solution.quantities[chosen.bid] = chosen.quantity;
        award.cost.add(chosen.window.offset);
        award.cost.add(chosen.window.unit, chosen.quantity);
    }
    return true;
}

// Gives an item's unused bids their standing quantities; false if it then still supplies nothing.
bool top_up(const Tender& tender, uint32_t item, std::vector<double>& quantities) {
    bool supplies = false;
    for (const uint32_t b : tender.problem->items[item].bids) {
        const bool is_linear = tender.lines[tender.problem->bids[b].dimension].kind == LineKind::linear;
        if (is_linear || quantities[b] == 0) quantities[b] = std::max(quantities[b], tender.standing[b]);
        supplies |= quantities[b] > 0;
    }
    return supplies;
}

}  // namespace

std::optional<Award> complete(const Tender& tender, const Sides& sides, WorkCounter& work) {
    Award award;
    std::vector<uint8_t>& selected = award.solution.selected;
    for (uint32_t item = 0; item < tender.nobody; ++item) selected.push_back(sides[item] == open);
    if (!rows_hold(tender, selected)) return {};
    award.solution.quantities.resize(tender.problem->bids.size());
    LineSolver solver(tender, work);
    for (const Line& line : tender.lines) {
        const bool is_met = line.kind == LineKind::linear ? fill_greedily(tender, line, sides, award)
                                                          : fill_by_search(solver, line, sides, award);
        if (!is_met) return {};
    }
    for (uint32_t item = 0; item < tender.nobody; ++item) {
        if (!selected[item]) continue;
        award.cost.add(tender.fixed[item]);
        // An item that supplies nothing and earns nothing is no part of the award, unless a rule needs it.
        if (top_up(tender, item, award.solution.quantities) || tender.fixed[item] != 0 ||
            tender.problem->items[item].min_count > 0)
            continue;
        selected[item] = 0;
        selected[item] = !rows_hold(tender, selected);
    }
    work.spend(tender.problem->bids.size() / 4 + tender.nobody);
    return award;
}

}  // namespace coverpack::tender
