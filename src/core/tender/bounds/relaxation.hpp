// The Lagrangian relaxation of a tender. Lines and rows offer money to the items, and each item is then
// selected or not on its own, by the sign of its reduced cost: its fixed cost less those offers.
//
// The offers are tuned by the method of multipliers (Hestenes; Powell), with one Gauss-Seidel pass over the
// lines for each update of the items' shares. That only steers: `evaluate` works the bound out afresh, and
// rounds it down.
#pragma once

#include "base/work_counter.hpp"
#include "tender/bounds/listed_lines.hpp"
#include "tender/bounds/priced_lines.hpp"
#include "tender/bounds/priced_rows.hpp"
#include "tender/lines/line_solver.hpp"

namespace coverpack::tender {

Duals first_duals(const Tender& tender);

class Relaxation {
  public:
    Relaxation(const Tender& tender, WorkCounter& work);

    // Goes to a node. False if it has no solution; it may also decide further items.
    bool load(const Sides& sides, const Duals& duals);
    // Starts afresh from the present state, without what has been decided since, and with further segments
    // and ways.
    bool reload();
    const Duals& save();

    void ascend(size_t passes);
    // A bound on the node's solutions. Going against the sign of a reduced cost adds at least its size.
    double evaluate();
    // After `evaluate`: what solving the rough lines exactly, under their present offers, adds to the bound.
    double rough_gain();
    bool has_rough_lines() const { return !rough_.empty() && !items_.empty(); }
    // After `evaluate`: about where the bound is heading.
    double estimate() const { return now_.estimate; }

    void decide(uint32_t item, Side side);
    const Sides& sides() const { return now_.sides; }
    // The items that were undecided at the last `load`.
    const std::vector<uint32_t>& items() const { return items_; }
    double reduced(uint32_t item) const { return now_.reduced[item]; }
    double share(uint32_t item) const { return now_.shares[item]; }
    double scale(uint32_t item) const { return duals_.scales[item]; }

    size_t cramped() const { return now_.priced.cramped() + now_.listed.cramped(); }
    const std::vector<uint32_t>& exhausted() const { return now_.listed.exhausted(); }

  private:
    bool start();
    void start_items();
    bool start_lines();

    // All that tuning changes.
    struct State {
        Sides sides;
        std::vector<Supplier> suppliers;
        std::vector<double> reduced, shares;
        PricedLines priced;
        ListedLines listed;
        PricedRows rows;
        double estimate = 0;
    };

    const Tender& tender_;
    WorkCounter& work_;
    State now_;
    Duals duals_;
    Tally settled_;
    std::vector<uint32_t> items_, rough_;
    std::vector<double> charges_;
    LineSolver solver_;
};

}  // namespace coverpack::tender
