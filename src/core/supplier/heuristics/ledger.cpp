#include "supplier/heuristics/ledger.hpp"

namespace coverpack::supplier {

Ledger::Ledger(const Model& model)
    : model_(model), penalty_(2 * model.ceiling + 1), unit_costs_(model.offers.size(), infinity) {
    for (size_t k = 0; k < unit_costs_.size(); ++k) {
        for (const uint32_t p : model.offers[k].pieces) {
            const Piece& piece = model.pieces[p];
            if (piece.credit.at(piece.to) > 0)
                unit_costs_[k] =
                    std::min(unit_costs_[k], piece.spend.at(piece.to) / piece.credit.at(piece.to));
        }
    }
}

void Ledger::open(Plan& plan) {
    plan_ = &plan;
    accounts_.assign(model_.suppliers.size(), {});
    loads_.assign(model_.rules.size(), 0), totals_.assign(model_.lines(), 0);
    trial_loads_.resize(loads_.size());
    for (uint32_t i = 0; i < accounts_.size(); ++i) {
        const Supplier& supplier = model_.suppliers[i];
        Account& account = accounts_[i];
        const bool is_bound = !supplier.rows.empty() || supplier.has_minimums;
        account.may_supply = plan.deals[i] != 0 || !is_bound;
        if (plan.deals[i] == 0) continue;
        account.must_stay =
            is_bound || !(supplier.allowed & closed) || supplier.deals[plan.deals[i]].fixed < 0;
        for (const uint32_t k : supplier.offers) {
            if (plan.steps[k] == 0) continue;
            const Offer& offer = model_.offers[k];
            const double steps = plan.steps[k] = std::ceil(plan.steps[k] - 1e-6);
            const Piece& piece = model_.piece_at(offer, steps);
            account.spend += piece.spend.at(steps),
                account.line_costs += offer.line_cost * piece.used.at(steps);
            account.lines += steps > 0;
            totals_[offer.line] += piece.credit.at(steps);
            for (const uint32_t r : supplier.rules) loads_[r] += load(r, k, steps);
        }
        settle(account, supplier, loads_.data());
    }
}

void Ledger::finish() {
    for (size_t i = 0; i < accounts_.size(); ++i) plan_->deals[i] = accounts_[i].deal;
}

double Ledger::cost() const {
    double total = 0;
    for (const Account& account : accounts_) total += account.cost;
    return total > model_.ceiling ? infinity : total;
}

double Ledger::load(uint32_t rule, uint32_t index, double steps) const {
    const Offer& offer = model_.offers[index];
    return model_.rules[rule].load(index, offer, model_.piece_at(offer, steps)).at(steps);
}

void Ledger::settle(Account& account, const Supplier& supplier, const double* loads) const {
    account.deal = 0, account.cost = 0;
    if (account.lines == 0 && !account.must_stay) return;
    account.cost = infinity;
    for (uint32_t d = 1; d < supplier.deals.size(); ++d) {
        const Deal& deal = supplier.deals[d];
        double cost = deal.fixed + deal.factor * account.spend + account.line_costs;
        for (const uint32_t r : deal.rules) {
            const double excess = loads[r] - model_.rules[r].limit;
            if (excess > 0) cost += penalty_ * (1 + excess / model_.rules[r].size);
        }
        if (cost < account.cost) account.cost = cost, account.deal = d;
    }
}

Ledger::Account Ledger::account_after(uint32_t index, double after) const {
    const Offer& offer = model_.offers[index];
    const Supplier& supplier = model_.suppliers[offer.supplier];
    const double before = steps(index);
    const Piece &old = model_.piece_at(offer, before), &piece = model_.piece_at(offer, after);
    Account account = accounts_[offer.supplier];
    account.spend += piece.spend.at(after) - old.spend.at(before);
    account.line_costs += offer.line_cost * (piece.used.at(after) - old.used.at(before));
    account.lines += (after > 0) - (before > 0);
    for (const uint32_t r : supplier.rules) {
        const Rule& rule = model_.rules[r];
        trial_loads_[r] =
            loads_[r] + rule.load(index, offer, piece).at(after) - rule.load(index, offer, old).at(before);
    }
    settle(account, supplier, trial_loads_.data());
    return account;
}

double Ledger::change_for(uint32_t offer, double after) const {
    return account_after(offer, after).cost - accounts_[model_.offers[offer].supplier].cost;
}

double Ledger::within_rules(uint32_t index, double wanted) const {
    const Offer& offer = model_.offers[index];
    const Piece& piece = model_.piece_at(offer, wanted);
    const uint32_t deal = std::max(accounts_[offer.supplier].deal, 1u);
    for (const uint32_t r : model_.suppliers[offer.supplier].deals[deal].rules) {
        const Affine own = model_.rules[r].load(index, offer, piece);
        const double excess =
            loads_[r] - load(r, index, steps(index)) + own.at(wanted) - model_.rules[r].limit;
        if (excess > 0 && own.slope != 0)
            wanted -= std::copysign(std::ceil(excess / std::abs(own.slope)), own.slope);
    }
    return std::clamp(wanted, piece.from, piece.to);
}

double Ledger::apply(uint32_t index, double after) {
    const Offer& offer = model_.offers[index];
    const double before = accounts_[offer.supplier].cost;
    accounts_[offer.supplier] = account_after(index, after);
    for (const uint32_t r : model_.suppliers[offer.supplier].rules) loads_[r] = trial_loads_[r];
    totals_[offer.line] += credit(index, after) - credit(index, steps(index));
    plan_->steps[index] = after;
    return accounts_[offer.supplier].cost - before;
}

double Ledger::set(uint32_t offer, double after) {
    log_.push_back({offer, steps(offer)});
    return apply(offer, after);
}

void Ledger::undo_to_mark() {
    for (; !log_.empty(); log_.pop_back()) apply(log_.back().first, log_.back().second);
}

}  // namespace coverpack::supplier
