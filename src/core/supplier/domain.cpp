#include "supplier/domain.hpp"

#include "base/safe.hpp"

namespace coverpack::supplier {
namespace {

constexpr int most_passes = 4;  // of propagation, which could otherwise creep one step at a time

// The price of the line above which these steps cost less than nothing.
double break_even(const Offer& offer, const Piece& piece, double steps) {
    if (steps == 0) return infinity;
    const double cost = safe::lower(piece.spend.at(steps) + offer.line_cost * piece.used.at(steps),
                                    piece.spend.size(steps) + offer.line_cost, 10);
    const double credit = piece.credit.at(steps);
    return credit > 0 ? cost / credit : cost < 0 ? -infinity : infinity;
}

}  // namespace

double fewest_steps(const Model& model, const Offer& offer, double credit) {
    for (const uint32_t p : offer.pieces) {
        const Piece& piece = model.pieces[p];
        if (piece.credit.at(piece.from) >= credit) return piece.from;
        if (piece.credit.at(piece.to) >= credit)
            return std::ceil((credit - piece.credit.base) / piece.credit.slope);
    }
    return infinity;
}

double most_steps(const Model& model, const Offer& offer, double credit) {
    for (uint32_t p = offer.pieces.stop; p-- > offer.pieces.first;) {
        const Piece& piece = model.pieces[p];
        if (piece.credit.at(piece.to) <= credit) return piece.to;
        if (piece.credit.at(piece.from) <= credit)
            return std::floor((credit - piece.credit.base) / piece.credit.slope);
    }
    return -infinity;
}

Domain::Domain(const Model& model) : model_(&model), rows_(model.rows), changed_at_(model.suppliers.size()) {
    for (const Supplier& supplier : model.suppliers) {
        auto menu = std::make_shared<Menu>();
        menu->reserve(supplier.offers.size());
        for (const uint32_t offer : supplier.offers) append(*menu, offer, {0, infinity});
        suppliers_.push_back(static_cast<uint32_t>(menus_.size()));
        menus_.push_back(std::move(menu));
        deals_.push_back(supplier.allowed);
        is_empty_ |= supplier.allowed == 0;
    }
}

const Range* Domain::range_of(uint32_t offer) const {
    const Menu& ranges = menu(model_->offers[offer].supplier);
    const auto found = std::partition_point(ranges.begin(), ranges.end(),
                                            [&](const Range& range) { return range.offer < offer; });
    return found != ranges.end() && found->offer == offer ? &*found : nullptr;
}

bool Domain::has_run_above(double steps) const {
    for (const uint32_t supplier : suppliers_) {
        for (const Range& range : menu(supplier)) {
            if (range.high - range.low <= steps) continue;
            for (const uint32_t p : range.pieces) {
                if (const auto [from, to] = range.on(model_->pieces[p]); to - from > steps) return true;
            }
        }
    }
    return false;
}

size_t Domain::bytes(uint64_t since) const {
    size_t total = deals_.size() * (2 * sizeof(Deals) + sizeof(menus_[0])) + rows_.size() * sizeof(Limits);
    for (const uint32_t supplier : suppliers_)
        total += menu(supplier).capacity() * sizeof(Range) / (has_changed(supplier, since) ? 1 : 4);
    return total;
}

void Domain::keep_deals(uint32_t supplier, Deals kept) {
    if (deals_[supplier] & ~kept) changed_at_[supplier] = ++changes_;
    is_empty_ |= (deals_[supplier] &= kept) == 0;
}

void Domain::narrow_row(size_t row, Limits limits) {
    rows_[row] = {std::max(rows_[row].least, limits.least), std::min(rows_[row].most, limits.most)};
}

std::shared_ptr<Menu> Domain::start_of(const Menu& menu, const Range& stop) {
    auto start = std::make_shared<Menu>();
    start->reserve(menu.size());
    start->assign(menu.data(), &stop);
    return start;
}

// False if no piece meets the interval.
bool Domain::append(Menu& menu, uint32_t index, Interval steps) const {
    const Offer& offer = model_->offers[index];
    const std::vector<Piece>& pieces = model_->pieces;
    Span span = offer.pieces;
    while (span.size() > 0 && pieces[span.first].to < steps.low) ++span.first;
    while (span.size() > 0 && pieces[span.stop - 1].from > steps.high) --span.stop;
    if (span.size() == 0 || steps.low > steps.high) return false;
    const Piece &first = pieces[span.first], &last = pieces[span.stop - 1];
    const double low = std::max(steps.low, first.from), high = std::min(steps.high, last.to);
    if (high == 0) return true;
    const uint32_t halves_row = model_->halves_rows[offer.line];
    Range range{index, offer.line,           low > 0 ? -infinity : infinity, low, high,
                span,  first.credit.at(low), last.credit.at(high),           0,   offer.line,
                0};
    for (const uint32_t p : span) {
        const auto [from, to] = range.on(pieces[p]);
        range.break_even = std::min(
            {range.break_even, break_even(offer, pieces[p], from), break_even(offer, pieces[p], to)});
        if (halves_row != none && to > 0) {
            const double fewest = std::max(from, 1.0),
                         rate = pieces[p].halves.at(fewest) / pieces[p].credit.at(fewest);
            range.halves_row = halves_row,
            range.halves_rate = std::max(range.halves_rate, safe::upper(rate, 8));
        }
        range.size = std::max(range.size, pieces[p].spend.size(to) + offer.line_cost);
    }
    menu.push_back(range);
    return true;
}

void Domain::propagate(Totals& totals) {
    add_up(totals);
    for (int round = 0; round < most_passes && !is_empty_; ++round) {
        const uint64_t before = changes_;
        for (const uint32_t supplier : suppliers_) {
            follow_lines(supplier, totals);
            follow_selection_rows(supplier, totals);
        }
        if (changes_ == before) break;
        add_up(totals);
    }
}

void Domain::add_up(Totals& totals) {
    const auto is_closed = [&](uint32_t supplier) { return deals_[supplier] <= closed; };
    for (const uint32_t supplier : suppliers_) {
        if (is_closed(supplier)) menus_[supplier].reset();
    }
    suppliers_.erase(std::remove_if(suppliers_.begin(), suppliers_.end(), is_closed), suppliers_.end());
    totals.assign(rows_.size(), {0, 0});
    for (const uint32_t row : model_->halves_rows) {
        if (row != none) totals[row].most = infinity;
    }
    for (const uint32_t supplier : suppliers_) {
        const double sure = is_open(supplier);
        for (const Range& range : menu(supplier)) {
            totals[range.line].least += sure * range.least_credit;
            totals[range.line].most += range.most_credit;
        }
        for (const auto& [row, weight] : model_->suppliers[supplier].rows) {
            totals[row].least += weight < 0 ? weight : sure * weight;
            totals[row].most += weight > 0 ? weight : sure * weight;
        }
    }
    for (size_t row = 0; row < rows_.size(); ++row)
        is_empty_ |=
            std::max(totals[row].least, rows_[row].least) > std::min(totals[row].most, rows_[row].most);
}

// An offer supplies what the others cannot, and no more than they leave room for.
void Domain::follow_lines(uint32_t supplier, const Totals& totals) {
    const double sure = is_open(supplier);
    bool is_needed = false;
    narrow(supplier, [&](const Range& range) {
        const Limits &limits = rows_[range.line], &total = totals[range.line];
        const double least = limits.least - (total.most - range.most_credit);
        const double most = limits.most - (total.least - sure * range.least_credit);
        is_needed |= least > 0;
        const Offer& offer = model_->offers[range.offer];
        return Interval{least > range.least_credit ? fewest_steps(*model_, offer, least) : 0,
                        most < range.most_credit ? most_steps(*model_, offer, most) : infinity};
    });
    if (is_needed) keep_deals(supplier, ~closed);
}

void Domain::follow_selection_rows(uint32_t supplier, const Totals& totals) {
    for (const auto& [row, weight] : model_->suppliers[supplier].rows) {
        if (is_open(supplier) || deals_[supplier] == closed) return;
        if (totals[row].least + std::abs(weight) > rows_[row].most)
            keep_deals(supplier, weight > 0 ? closed : ~closed);
        if (totals[row].most - std::abs(weight) < rows_[row].least)
            keep_deals(supplier, weight > 0 ? ~closed : closed);
    }
}

}  // namespace coverpack::supplier
