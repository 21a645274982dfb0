// How a node is split: by a supplier's deals while the blend mixes them, and then by an offer's steps.
#pragma once

#include "base/pseudo_costs.hpp"
#include "supplier/bounds/bundle.hpp"
#include "supplier/bounds/scaling.hpp"

namespace coverpack::supplier {

// The lower child keeps the supplier's deals below `first_upper`, or the offer's steps below it. Without a
// supplier, it keeps the solutions that cost at most that.
struct Branch {
    uint32_t supplier = none, offer = none;
    double first_upper = 0;
    double upper_weight = 0;  // in the blend
    double stake = 0;         // about how much money it moves

    static Branch on_cost(double cost) { return {none, none, cost}; }
    bool is_on_cost() const { return supplier == none; }
    void apply(Domain& domain, bool upper) const;
};

// Learns what a side of a branch has added to the bound, and picks the branch that promises most both ways.
void record_gain(PseudoCosts& costs, const Branch& branch, bool upper, double gain);
Branch best_of(const std::vector<Branch>& branches, const PseudoCosts& costs);

class Branching {
  public:
    Branching(const Model& model, const Scaling& scaling) : model_(model), scaling_(scaling) {}

    // Each replaces a list: by one branch for each supplier whose deals the blend mixes, or for each offer
    // whose steps it does.
    void list_mixed_deals(const Domain& domain, const Bundle& bundle, std::vector<Branch>& branches) const;
    void list_mixed_offers(const Domain& domain, const Bundle& bundle, std::vector<Branch>& branches);
    // The undecided supplier that is closest to taking another deal, if there is one.
    std::optional<Branch> closest_deal(const Domain& domain, const Bundle& bundle,
                                       const std::vector<double>& regrets) const;
    // Halves some range, if one is free.
    std::optional<Branch> any_offer(const Domain& domain) const;

  private:
    struct Use {
        uint32_t offer;
        double steps, weight;
    };

    Branch split_offer(const Range& range, const Use* first, const Use* stop, double weight) const;

    const Model& model_;
    const Scaling& scaling_;
    std::vector<Use> uses_;
};

}  // namespace coverpack::supplier
