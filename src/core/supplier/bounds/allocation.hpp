// The linear programme that is left once a plan has chosen each supplier's deal and each offer's piece. With
// capacities alone it is a transportation problem. It gives the exact quantities and prices that the bundle
// method would only come close to.
#pragma once

#include "supplier/bounds/gub_simplex.hpp"
#include "supplier/domain.hpp"
#include "supplier/plan.hpp"

namespace coverpack::supplier {

class Allocation {
  public:
    Allocation(const Model& model, WorkCounter& counter) : model_(model), simplex_(counter) {}

    // Sets the plan's steps to an optimum, if it finds one. Either way it sets the deals' multipliers, and
    // moves each price to the nearest that is best for them.
    bool solve(const Domain& domain, Plan& plan, std::vector<double>& prices,
               std::vector<double>& multipliers);

    // After a solve: about what rounding each fractional offer by a step would cost in the rules.
    double rounding_cost() const;

  private:
    struct Variable {
        GubSimplex::Column column;
        uint32_t offer;
        double start, per_step;  // the column is 0 at `start` steps
    };
    struct SideRow {
        size_t multiplier;
        double scale;
    };

    void add_supplier(const Menu& menu, const Deal& deal, Plan& plan);
    void arrange_by_line(const Domain& domain);
    void move_prices(std::vector<double>& prices) const;

    const Model& model_;
    GubSimplex simplex_;
    std::vector<Variable> variables_;
    std::vector<uint32_t> variable_of_;  // each column, or `none` for a line's surplus
    std::vector<SideRow> side_rows_;
    std::vector<double> supplied_;
};

}  // namespace coverpack::supplier
