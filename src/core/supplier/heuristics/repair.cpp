#include "supplier/heuristics/repair.hpp"

namespace coverpack::supplier {

double Repair::run(const Domain& domain, const Bundle& bundle, Plan& plan, double hopeful) {
    ledger_.open(plan);
    list_by_line(domain);
    for (uint32_t line = 0; line < lines_.size(); ++line) shed(line);
    for (uint32_t line = 0; line < lines_.size(); ++line) {
        if (!fill(line, none)) return infinity;
    }
    for (int pass = 0; pass < 3 && ledger_.cost() <= hopeful && improve(domain, bundle);) ++pass;
    ledger_.finish();
    return ledger_.cost();
}

void Repair::list_by_line(const Domain& domain) {
    lines_.assign(model_.lines(), {});
    for (const uint32_t i : domain.suppliers()) {
        for (const Range& range : domain.menu(i)) ++lines_[range.line].stop;
    }
    uint32_t count = 0;
    for (Span& line : lines_) line.first = count, count += line.stop, line.stop = line.first;
    offers_.resize(count);
    for (const uint32_t i : domain.suppliers()) {
        for (const Range& range : domain.menu(i)) offers_[lines_[range.line].stop++] = range.offer;
    }
    counter_.spend(2 * count + model_.offers.size() / 4);
}

// Tries some steps for an offer, and the nearest that its supplier's rules allow. The score is of the changes
// in cost and in credit.
template <class Score>
void Repair::consider(uint32_t offer, double wanted, Move& best, Score score) {
    const double present = ledger_.steps(offer);
    const auto examine = [&](double steps) {
        if (steps == present) return;
        const double value = score(ledger_.change_for(offer, steps),
                                   ledger_.credit(offer, steps) - ledger_.credit(offer, present));
        if (value < best.score) best = {value, offer, steps};
    };
    if (wanted == present) return;
    examine(wanted);
    if (const double allowed = ledger_.within_rules(offer, wanted); allowed != wanted) examine(allowed);
    counter_.spend(25);
}

void Repair::shed(uint32_t line) {
    for (uint32_t turn = 0; turn < lines_[line].size(); ++turn) {
        const double surplus = ledger_.total(line) - model_.rows[line].least;
        if (surplus < 0) return;
        const bool must = ledger_.total(line) > model_.rows[line].most;
        Move best{must ? infinity : 0};
        for (const uint32_t k : lines_[line]) {
            const uint32_t offer = offers_[k];
            if (ledger_.steps(offer) == 0) continue;
            const double fewest = fewest_steps(model_, model_.offers[offer],
                                               ledger_.credit(offer, ledger_.steps(offer)) - surplus);
            consider(offer, fewest, best, [&](double cost, double credit) {
                return credit > 0 || credit < -surplus || (must && credit == 0)
                           ? infinity
                           : cost / std::max(-credit, 0.5);
            });
        }
        if (best.offer == none) return;
        change_ += ledger_.set(best.offer, best.steps);
    }
}

bool Repair::fill(uint32_t line, uint32_t barred) {
    const auto [least, most] = model_.rows[line];
    for (int turn = 0; ledger_.total(line) < least; ++turn) {
        const double lacking = least - ledger_.total(line), room = most - ledger_.total(line);
        const auto score = [&](double cost, double credit) {
            return credit <= 0 || credit > room || ledger_.is_penalty(cost)
                       ? infinity
                       : cost / std::min(credit, lacking);
        };
        Move best{infinity};
        for (const uint32_t k : lines_[line]) {
            const Offer& offer = model_.offers[offers_[k]];
            if (offer.supplier == barred || !ledger_.may_supply(offer.supplier)) continue;
            if (ledger_.lines_of(offer.supplier) == 0 &&
                best.score * lacking <=
                    model_.suppliers[offer.supplier].deals[1].fixed + ledger_.unit_cost(offers_[k]) * lacking)
                continue;
            if (model_.suppliers[offer.supplier].deals.size() == 2 &&
                best.score <= ledger_.unit_cost(offers_[k]))
                continue;
            const double enough =
                fewest_steps(model_, offer, ledger_.credit(offers_[k], ledger_.steps(offers_[k])) + lacking);
            for (const uint32_t p : offer.pieces) {
                const Piece& piece = model_.pieces[p];
                if (piece.to > ledger_.steps(offers_[k]))
                    consider(offers_[k], std::clamp(enough, piece.from, piece.to), best, score);
            }
        }
        if (best.offer == none) return false;
        change_ += ledger_.set(best.offer, best.steps);
        if (ledger_.total(line) > least || (turn > 0 && ledger_.total(line) == least)) shed(line);
    }
    return ledger_.total(line) <= most;
}

void Repair::begin_trial() {
    ledger_.mark();
    touched_.clear();
    change_ = 0;
}

void Repair::set(uint32_t offer, double steps) {
    if (steps == ledger_.steps(offer)) return;
    change_ += ledger_.set(offer, steps);
    touched_.push_back(model_.offers[offer].line);
    counter_.spend(30);
}

void Repair::empty(uint32_t offer) {
    if (ledger_.steps(offer) > 0) set(offer, model_.pieces[model_.offers[offer].pieces.first].from);
}

// Mends the lines that were touched, and keeps the changes if they save something.
bool Repair::end_trial(uint32_t barred) {
    const auto mend = [&](uint32_t line) { return shed(line), fill(line, barred); };
    if (std::all_of(touched_.begin(), touched_.end(), mend) && change_ < -1e-13 * model_.ceiling) return true;
    ledger_.undo_to_mark();
    return false;
}

bool Repair::try_pattern(const Menu& menu, uint32_t supplier, const Pattern& pattern) {
    begin_trial();
    auto entry = pattern.entries.begin();
    for (const Range& range : menu)
        set(range.offer,
            entry != pattern.entries.end() && entry->offer == range.offer ? (entry++)->steps : 0);
    return end_trial(supplier);
}

bool Repair::improve(const Domain& domain, const Bundle& bundle) {
    bool is_better = false;
    for (const uint32_t i : domain.suppliers()) {
        for (const Column& column : bundle.columns[i]) {
            if (column.deal != 0 && column.weight > 0.1 && ledger_.may_supply(i))
                is_better |= try_pattern(domain.menu(i), i, column);
        }
        if (ledger_.lines_of(i) == 0) continue;
        for (const Range& range : domain.menu(i)) {
            if (ledger_.steps(range.offer) == 0 || lines_[range.line].size() == 1 || is_cheapest(range))
                continue;
            begin_trial(), empty(range.offer);
            is_better |= end_trial(none);
        }
        if (domain.is_open(i) || ledger_.lines_of(i) == 0 ||
            (bundle.weight_of(i, closed) == 0 && ledger_.lines_of(i) > 2))
            continue;
        begin_trial();
        for (const uint32_t offer : model_.suppliers[i].offers) empty(offer);
        is_better |= end_trial(i);
    }
    return is_better;
}

// Whether no supplier in use asks less for the line.
bool Repair::is_cheapest(const Range& range) const {
    const Span line = lines_[range.line];
    const double own = ledger_.unit_cost(range.offer);
    return std::none_of(&offers_[line.first], offers_.data() + line.stop, [&](uint32_t offer) {
        return ledger_.lines_of(model_.offers[offer].supplier) > 0 && ledger_.unit_cost(offer) < own;
    });
}

}  // namespace coverpack::supplier
