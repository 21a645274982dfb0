#include "supplier/bounds/scaling.hpp"

#include "base/safe.hpp"

namespace coverpack::supplier {
namespace {

bool always_holds(const Model& model, const Rule& rule, const Menu& menu) {
    double most = 0;
    for (const Range& range : menu) {
        double largest = -infinity;
        for (const uint32_t p : range.pieces) {
            const Affine load = rule.load(range.offer, model.offers[range.offer], model.pieces[p]);
            const auto [from, to] = range.on(model.pieces[p]);
            largest = std::max({largest, load.at(from), load.at(to)});
        }
        most += largest;
    }
    return most <= rule.limit;
}

}  // namespace

Scaling::Scaling(const Model& model, WorkCounter& counter)
    : model_(model), counter_(counter), worths_(model.rows.size()), rows_(model.rows.size()) {
    std::vector<double> counts(worths_.size());
    for (const Supplier& supplier : model.suppliers) {
        const double fixed = std::abs(supplier.deals[1].fixed);
        double size = 0;
        for (const uint32_t k : supplier.offers) {
            const Piece& last = model.pieces[model.offers[k].pieces.stop - 1];
            const double credit = last.credit.at(last.to);
            if (credit == 0) continue;
            const double cost = std::abs(last.spend.at(last.to)) * credit / (last.to * model.offers[k].pack) +
                                model.offers[k].line_cost;
            worths_[model.offers[k].line] += (0.1 * cost + 0.5 * fixed / supplier.offers.size()) / credit;
            ++counts[model.offers[k].line];
            size += cost;
        }
        for (const auto& [row, weight] : supplier.rows)
            worths_[row] += (fixed + 0.01 * size) * 0.2 / std::abs(weight), ++counts[row];
    }
    for (size_t row = 0; row < worths_.size(); ++row)
        worths_[row] = worths_[row] > 0 ? worths_[row] / counts[row] : 1;
    for (size_t line = 0; line < model.lines(); ++line) {
        if (const uint32_t row = model.halves_rows[line]; row != none)
            worths_[row] = 0.15 * worths_[line] * model.rows[line].least;
    }
}

// A line starts at the least price at which some offer breaks even, plus a part of its worth.
std::vector<double> Scaling::first_prices(const Domain& domain) const {
    std::vector<double> prices(rows_.size(), infinity);
    for (const uint32_t i : domain.suppliers()) {
        for (const Range& range : domain.menu(i)) {
            const Piece& last = model_.pieces[range.pieces.stop - 1];
            const double unit =
                range.low == 0 ? range.break_even : last.spend.at(range.high) / range.most_credit;
            if (std::isfinite(unit)) prices[range.line] = std::min(prices[range.line], unit);
        }
    }
    for (size_t row = 0; row < prices.size(); ++row) {
        const bool is_needed = prices[row] < infinity && domain.rows()[row].least > 0;
        prices[row] = is_needed ? std::max(0.0, prices[row]) + 0.7 * worths_[row] : 0;
    }
    return prices;
}

void Scaling::prepare(const Domain& domain, const Totals& totals) {
    for (Row& row : rows_) row.scale = 1, row.cap = infinity;
    for (const uint32_t i : domain.suppliers()) {
        const double sure = domain.is_open(i);
        for (const Range& range : domain.menu(i))
            rows_[range.line].scale =
                std::max(rows_[range.line].scale, range.most_credit - sure * range.least_credit);
        for (const auto& [row, weight] : model_.suppliers[i].rows)
            rows_[row].scale = std::max(rows_[row].scale, std::abs(weight));
        if (domain.is_decided(i)) cap_prices(domain, i, totals);
        counter_.spend(2 * domain.menu(i).size());
    }
    for (size_t row = 0; row < rows_.size(); ++row) rows_[row].scale = worths_[row] / rows_[row].scale;
}

// If a supplier is selected, cannot break a rule, and can fill a line alone, the line is worth no more than
// its price. Without the cap, patterns would only come close to that kink.
void Scaling::cap_prices(const Domain& domain, uint32_t supplier, const Totals& totals) {
    const Deal& deal = model_.suppliers[supplier].deals[__builtin_ctzll(domain.deals(supplier))];
    for (const uint32_t r : deal.rules) {
        if (!always_holds(model_, model_.rules[r], domain.menu(supplier))) return;
    }
    for (const Range& range : domain.menu(supplier)) {
        const Piece& piece = model_.pieces[range.pieces.first];
        const double supply = piece.credit.slope * (range.on(piece).high - range.low);
        if (supply == 0 || totals[range.line].least + supply < domain.rows()[range.line].least) continue;
        const double cost =
            deal.factor * piece.spend.slope + model_.offers[range.offer].line_cost * piece.used.slope;
        rows_[range.line].cap =
            std::min(rows_[range.line].cap, std::max(0.0, safe::lower(cost / piece.credit.slope, 4)));
    }
}

void Scaling::clamp(std::vector<double>& prices) const {
    for (size_t row = 0; row < prices.size(); ++row) prices[row] = std::min(prices[row], rows_[row].cap);
}

}  // namespace coverpack::supplier
