// Reduced-cost fixing. A solution costs at least the dual's bound, plus what each supplier's net cost is
// above its share, plus the price of each unit by which a row is off its limit. So none of these may be more
// than the gap to the cutoff, which rules out deals, steps and totals.
#pragma once

#include "supplier/bounds/bundle.hpp"

namespace coverpack::supplier {

class Reduction {
  public:
    Reduction(const Model& model, WorkCounter& counter)
        : model_(model), subproblem_(model, counter), regrets_(model.suppliers.size()) {}

    // Long ranges are only cut `finely`, since that gains little while the deals are in doubt.
    void run(Domain& domain, Bundle& bundle, double cutoff, double tolerance, bool finely);
    // Of each supplier in the last run: at least how much its second-best deal would add to the bound.
    const std::vector<double>& regrets() const { return regrets_; }

  private:
    Deals keep_deals(uint32_t supplier, Deals deals, double allowance,
                     const std::vector<double>& multipliers);
    bool widen_kept(const Deal& deal, double allowance, const std::vector<double>& multipliers);
    void keep_cheap_steps(double room);
    bool follow_rule(const Rule& rule, double most_slack);
    Interval steps_within(const Knapsack::Group& group, Interval loads);

    const Model& model_;
    Subproblem subproblem_;
    double tolerance_ = 0;
    std::vector<double> regrets_;
    std::vector<Interval> kept_;           // of each offer, under any deal; empty if the menu is left alone
    std::vector<Interval> steps_, loads_;  // of each offer, under the deal at hand
};

}  // namespace coverpack::supplier
