#include "supplier/bounds/allocation.hpp"

namespace coverpack::supplier {

bool Allocation::solve(const Domain& domain, Plan& plan, std::vector<double>& prices,
                       std::vector<double>& multipliers) {
    variables_.clear(), side_rows_.clear(), simplex_.terms.clear(), simplex_.limits.clear();
    supplied_.assign(model_.lines(), 0);
    for (const uint32_t i : domain.suppliers()) {
        if (plan.deals[i] != 0) add_supplier(domain.menu(i), model_.suppliers[i].deals[plan.deals[i]], plan);
    }
    arrange_by_line(domain);
    const bool is_solved = simplex_.solve(4 * model_.ceiling + 1);
    if (!std::all_of(simplex_.multipliers().begin(), simplex_.multipliers().end(),
                     [](double m) { return m < 1e100; }))
        return false;
    for (size_t r = 0; r < side_rows_.size(); ++r)
        multipliers[side_rows_[r].multiplier] = simplex_.multipliers()[r] / side_rows_[r].scale;
    move_prices(prices);
    if (!is_solved) return false;
    for (size_t c = 0; c < variable_of_.size(); ++c) {
        if (variable_of_[c] == none) continue;
        const Variable& variable = variables_[variable_of_[c]];
        plan.steps[variable.offer] =
            variable.start + std::clamp(simplex_.values()[c], 0.0, variable.column.high) / variable.per_step;
    }
    return true;
}

double Allocation::rounding_cost() const {
    double total = 0;
    for (uint32_t c = 0; c < variable_of_.size(); ++c) {
        if (variable_of_[c] == none) continue;
        const double per_step = variables_[variable_of_[c]].per_step, steps = simplex_.values()[c] / per_step;
        if (std::abs(steps - std::round(steps)) > 1e-6)
            total += per_step * std::abs(simplex_.priced_cost(c) - simplex_.columns[c].cost);
    }
    return total;
}

// A column is an offer's credit above the start of its piece. One whose credit does not grow is in steps, in
// a line of its own.
void Allocation::add_supplier(const Menu& menu, const Deal& deal, Plan& plan) {
    const size_t first_row = side_rows_.size(), first_term = simplex_.terms.size();
    for (size_t k = 0; k < deal.rules.size(); ++k) {
        side_rows_.push_back({deal.first_multiplier + k, 1});
        simplex_.limits.push_back(model_.rules[deal.rules[k]].limit);
    }
    for (const Range& range : menu) {
        const Offer& offer = model_.offers[range.offer];
        const Piece& piece =
            model_.piece_at(offer, std::clamp(plan.steps[range.offer], range.low, range.high));
        const auto [from, to] = range.on(piece);
        const double per_step = piece.credit.slope > 0 ? piece.credit.slope : 1;
        plan.steps[range.offer] = from;
        supplied_[range.line] += piece.credit.at(from);
        const size_t first = simplex_.terms.size();
        for (size_t k = 0; k < deal.rules.size(); ++k) {
            const Affine load = model_.rules[deal.rules[k]].load(range.offer, offer, piece);
            simplex_.limits[first_row + k] -= load.at(from);
            if (from == to || load.slope == 0) continue;
            simplex_.terms.push_back({static_cast<uint32_t>(first_row + k), load.slope / per_step});
            side_rows_[first_row + k].scale =
                std::max(side_rows_[first_row + k].scale, std::abs(load.slope / per_step));
        }
        if (from == to) continue;
        const double cost = (deal.factor * piece.spend.slope + offer.line_cost * piece.used.slope) / per_step;
        const uint32_t line = piece.credit.slope > 0 ? range.line : none;
        variables_.push_back({{cost, 0, (to - from) * per_step, line, span_from(first, simplex_.terms)},
                              range.offer,
                              from,
                              per_step});
    }
    for (size_t k = first_term; k < simplex_.terms.size(); ++k)
        simplex_.terms[k].weight /= side_rows_[simplex_.terms[k].index].scale;
    for (size_t r = first_row; r < side_rows_.size(); ++r) simplex_.limits[r] /= side_rows_[r].scale;
}

// Each line gets one more column, first in it: minus its total.
void Allocation::arrange_by_line(const Domain& domain) {
    auto& columns = simplex_.columns;
    auto& lines = simplex_.lines;
    lines.assign(model_.lines(), {});
    for (Variable& variable : variables_) {
        if (variable.column.line == none)
            variable.column.line = static_cast<uint32_t>(lines.size()), lines.emplace_back();
        ++lines[variable.column.line].stop;
    }
    columns.resize(variables_.size() + lines.size());
    variable_of_.assign(columns.size(), none);
    uint32_t first = 0;
    for (uint32_t line = 0; line < lines.size(); ++line) {
        const uint32_t size = lines[line].stop + 1;
        columns[first] = {0, 0, 0, line, {}};
        lines[line] = {first, first + 1};
        first += size;
    }
    for (uint32_t v = 0; v < variables_.size(); ++v) {
        Span& line = lines[variables_[v].column.line];
        columns[line.first].low -= variables_[v].column.high;
        variable_of_[line.stop] = v;
        columns[line.stop++] = variables_[v].column;
    }
    for (uint32_t line = 0; line < model_.lines(); ++line) {
        GubSimplex::Column& total = columns[lines[line].first];
        total.high = std::min(1.0, supplied_[line] - domain.rows()[line].least);
        total.low = std::min(total.high, std::max(total.low - 1, supplied_[line] - domain.rows()[line].most));
    }
}

// A line's best prices lie between the dearest column that it uses and the cheapest that it does not use up.
void Allocation::move_prices(std::vector<double>& prices) const {
    for (uint32_t line = 0; line < model_.lines(); ++line) {
        double least = -infinity, most = infinity;
        for (const uint32_t c : simplex_.lines[line]) {
            const double value = simplex_.values()[c], cost = simplex_.priced_cost(c);
            if (value > simplex_.columns[c].low) least = std::max(least, cost);
            if (value < simplex_.columns[c].high) most = std::min(most, cost);
        }
        prices[line] = std::max(least, std::min(prices[line], most));
    }
}

}  // namespace coverpack::supplier
