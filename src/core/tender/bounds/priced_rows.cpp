#include "tender/bounds/priced_rows.hpp"

namespace coverpack::tender {

bool PricedRows::load(const Tender& tender, const Duals& duals, Sides& sides) {
    for (bool has_decided = true; has_decided;) {
        has_decided = false;
        rows_.clear();
        terms_.clear();
        for (uint32_t index = 0; index < tender.rows.size(); ++index) {
            if (!take(tender, index, duals.row_prices[index], sides, has_decided)) return false;
        }
    }
    return true;
}

bool PricedRows::take(const Tender& tender, uint32_t index, double price, Sides& sides, bool& has_decided) {
    const Row& row = tender.rows[index];
    const size_t first = terms_.size();
    double sum = 0, least = 0, most = 0;
    for (const uint32_t k : row.terms) {
        const Term& term = tender.problem->terms[k];
        if (sides[term.index] == open) sum += term.weight;
        if (sides[term.index] != undecided || term.weight == 0) continue;
        (term.weight < 0 ? least : most) += term.weight;
        terms_.push_back(term);
    }
    if (sum + most < row.at_least || sum + least > row.at_most || row.at_least > row.at_most) return false;
    const double at_least = sum + least < row.at_least ? row.at_least - sum : -infinity;
    const double at_most = sum + most > row.at_most ? row.at_most - sum : infinity;
    if (at_least == -infinity && at_most == infinity) return terms_.resize(first), true;
    for (size_t k = first; k < terms_.size(); ++k) {
        const double size = std::abs(terms_[k].weight);
        const bool must_add = most - size < at_least;
        if (!must_add && least + size <= at_most) continue;
        sides[terms_[k].index] = must_add == (terms_[k].weight > 0) ? open : closed;
        has_decided = true;
    }
    const bool is_valid = price > 0 ? at_least > -infinity : at_most < infinity;
    rows_.push_back({is_valid ? price : 0, at_least, at_most, span_from(first, terms_), index});
    return true;
}

void PricedRows::save(Duals& duals) const {
    for (const Priced& row : rows_) duals.row_prices[row.index] = row.price;
}

void PricedRows::ascend(Supplier* suppliers) {
    for (Priced& row : rows_) {
        double sum = 0, curvature = 0, least_curvature = 0;
        for (const uint32_t k : row.terms) {
            const Supplier& supplier = suppliers[terms_[k].index];
            const double weight = terms_[k].weight, rate = supplier.step * weight * weight;
            sum += weight * supplier.share();
            curvature += supplier.level > -0.1 && supplier.level < 1.1 ? rate : 0;
            least_curvature = std::max(least_curvature, rate);
        }
        if (least_curvature == 0) continue;
        curvature = std::max(curvature, least_curvature);
        const double price = std::max(0.0, row.price + (row.at_least - sum) / curvature) +
                             std::min(0.0, row.price + (row.at_most - sum) / curvature);
        for (const uint32_t k : row.terms) {
            Supplier& supplier = suppliers[terms_[k].index];
            supplier.level += supplier.step * terms_[k].weight * (price - row.price);
        }
        row.price = price;
    }
}

void PricedRows::evaluate(Tally& tally, double* reduced) const {
    for (const Priced& row : rows_) {
        if (row.price == 0) continue;
        const double limit = row.price > 0 ? row.at_least : row.at_most;
        double size = std::abs(limit);
        for (const uint32_t k : row.terms) {
            reduced[terms_[k].index] -= row.price * terms_[k].weight;
            size += std::abs(terms_[k].weight);
        }
        tally.add(row.price * limit, std::abs(row.price) * size, 3);
    }
}

}  // namespace coverpack::tender
