// A plan's running totals, for local search. A supplier is charged its cheapest deal, with a penalty above
// any solution's cost for each rule that it breaks.
#pragma once

#include "supplier/model.hpp"
#include "supplier/plan.hpp"

namespace coverpack::supplier {

class Ledger {
  public:
    explicit Ledger(const Model& model);

    // Starts from a plan, with its steps rounded up, and changes that plan from then on.
    void open(Plan& plan);
    // Sets the plan's deals.
    void finish();

    double steps(uint32_t offer) const { return plan_->steps[offer]; }
    double credit(uint32_t offer, double steps) const {
        return model_.piece_at(model_.offers[offer], steps).credit.at(steps);
    }
    double total(uint32_t line) const { return totals_[line]; }
    uint32_t lines_of(uint32_t supplier) const { return accounts_[supplier].lines; }
    // Whether a supplier is selected, or could be for one offer alone.
    bool may_supply(uint32_t supplier) const { return accounts_[supplier].may_supply; }
    bool is_penalty(double change) const { return change >= penalty_ / 2; }
    double cost() const;
    // Of a unit of credit, at the supplier's present deal and the offer's lowest price.
    double unit_cost(uint32_t offer) const {
        const uint32_t supplier = model_.offers[offer].supplier;
        return unit_costs_[offer] *
               model_.suppliers[supplier].deals[std::max(accounts_[supplier].deal, 1u)].factor;
    }

    // What it would add to the cost to give an offer these steps.
    double change_for(uint32_t offer, double steps) const;
    // The steps closest to those wanted, on their piece, that keep the rules of the present deal.
    double within_rules(uint32_t offer, double wanted) const;
    // Returns what it adds to the cost.
    double set(uint32_t offer, double steps);

    void mark() { log_.clear(); }
    void undo_to_mark();

  private:
    struct Account {
        double spend = 0, line_costs = 0, cost = 0;
        uint32_t lines = 0, deal = 0;
        bool must_stay = false, may_supply = false;
    };

    double load(uint32_t rule, uint32_t offer, double steps) const;
    Account account_after(uint32_t offer, double steps) const;
    void settle(Account& account, const Supplier& supplier, const double* loads) const;
    double apply(uint32_t offer, double steps);

    const Model& model_;
    double penalty_;
    Plan* plan_ = nullptr;
    std::vector<Account> accounts_;
    std::vector<double> unit_costs_, loads_, totals_;
    mutable std::vector<double> trial_loads_;  // those of the last `account_after`
    std::vector<std::pair<uint32_t, double>> log_;
};

}  // namespace coverpack::supplier
