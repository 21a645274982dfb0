// The Lagrangian relaxation that puts a price on each row (Cornuéjols, Sridharan and Thizy). At any prices, a
// solution costs at least what the rows' limits are worth, plus each supplier's least net cost: 0 if it is
// left out, or else the best of one knapsack for each of its deals.
#pragma once

#include "supplier/bounds/subproblem.hpp"

namespace coverpack::supplier {

// A proved bound, with the prices and the suppliers' shares that it is made of.
struct Dual {
    std::vector<double> prices, shares;
    double bound = -infinity;
    double doubt = 0;  // how much more the best patterns found cost than the shares

    // What those patterns make of the bound. It steers the prices.
    double value() const { return bound + doubt; }
};

class Relaxation {
  public:
    Relaxation(const Model& model, WorkCounter& counter)
        : model_(model), subproblem_(model, counter), patterns_(model.suppliers.size()) {}

    // Works out the bound at the dual's prices, and each supplier's best pattern, unless the bound is
    // infinite.
    void evaluate(const Domain& domain, Dual& dual, std::vector<double>& multipliers, double tolerance);
    const Pattern& pattern(uint32_t supplier) const { return patterns_[supplier]; }

  private:
    Interval best_deal(uint32_t supplier, Deals deals, double tolerance);

    const Model& model_;
    Subproblem subproblem_;
    std::vector<Pattern> patterns_;
};

}  // namespace coverpack::supplier
