// Raises a node's bound by steps of the bundle method.
#pragma once

#include "supplier/bounds/blend.hpp"
#include "supplier/tree/node.hpp"

namespace coverpack::supplier {

class Ascent {
  public:
    struct Effort {
        int steps;
        double negligible;  // it ends once steps promise less than this part of the gap
    };

    Ascent(const Model& model, WorkCounter& counter)
        : model_(model), relaxation_(model, counter), scaling_(model, counter), blend_(counter) {}

    const Scaling& scaling() const { return scaling_; }
    Bundle first_bundle(const Domain& domain) const;

    // Evaluates the node's prices anew, after its domain has changed.
    void start(Node& node, const Totals& totals, const Goal& goal);
    // Afterwards, unless the node is pruned, the bundle's weights are up to date.
    void climb(Node& node, const Goal& goal, Effort effort);
    // Whether the prices are better than the node's, which they then replace.
    bool try_prices(Node& node, const Goal& goal, const std::vector<double>& prices);

  private:
    void evaluate(Node& node, const Goal& goal);
    bool take_trial(Node& node, const Goal& goal);

    const Model& model_;
    Relaxation relaxation_;
    Scaling scaling_;
    Blend blend_;
    Dual trial_;
};

}  // namespace coverpack::supplier
