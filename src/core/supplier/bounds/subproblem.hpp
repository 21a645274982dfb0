// What a supplier could gain under one deal, at given prices for the rows. A deal with several rules keeps
// one of them in the knapsack, and prices the others. Any multipliers give a valid bound, so the search keeps
// the last ones as a start.
#pragma once

#include "supplier/bounds/expanding_core.hpp"
#include "supplier/bounds/pattern.hpp"
#include "supplier/domain.hpp"

namespace coverpack::supplier {

class Subproblem {
  public:
    Subproblem(const Model& model, WorkCounter& counter);

    // Turns to a supplier. The prices and the multipliers must outlive the work on it.
    void start(const Domain& domain, uint32_t supplier, const std::vector<double>& prices,
               std::vector<double>& multipliers);

    // A proved bound on a deal's net cost, which need be no better than `enough`. If it is below that, there
    // is also a pattern, whose net cost is usually within the tolerance.
    double solve(const Deal& deal, double enough, double tolerance);
    double net_cost() const { return constant_ + knapsack_.picked_cost(); }
    void read_pattern(uint32_t deal, Pattern& pattern) const;

    // Lists the whole menu with every rule priced, and picks the cheapest steps. Returns a bound so low that
    // it stays one if the cost of a pick is replaced by that of any other steps.
    double price_all_rules(const Deal& deal);
    // Sets the runs' loads.
    void weigh(const Rule& rule);
    Knapsack& knapsack() { return knapsack_; }

  private:
    double& multiplier(const Deal& deal, size_t k) const { return multipliers_[deal.first_multiplier + k]; }
    const Rule& rule(const Deal& deal, size_t k) const { return model_.rules[deal.rules[k]]; }
    void start_sum(const Deal& deal);
    void add_limit(const Rule& rule, double multiplier);
    double lowered(double value, double operations) const;

    double screen(const Deal& deal);
    size_t balance(const Deal& deal, double enough);
    double relax(const Deal& deal, size_t kept, double enough);
    void set_up(const Deal& deal, size_t kept, bool with_all);
    void list_runs(double factor);

    const Model& model_;
    WorkCounter& counter_;
    Knapsack knapsack_;
    ExpandingCore core_;

    // The supplier at hand.
    const Supplier* supplier_ = nullptr;
    const Menu* menu_ = nullptr;
    const double* prices_ = nullptr;
    double* multipliers_ = nullptr;
    std::vector<const Range*> attractive_;  // only a rule that rewards could make it use any other
    size_t attractive_count_ = 0;

    // The deal at hand.
    std::vector<const Range*> listed_;  // one for each group
    double constant_ = 0, size_ = 0, operations_ = 0;
};

}  // namespace coverpack::supplier
