// The bound of a node of branch and price.
//
// At any prices for the pieces, a solution costs at least what the pieces cost with their prices added, where
// they have to be taken or that pays, less the most valuable pattern of each bin. Column generation (Gilmore
// and Gomory, 1961) finds the best prices, smoothed as by Wentges (1997). The bound is worked out afresh from
// the prices, so the master problem need not be accurate.
#pragma once

#include "assignment/alike/pattern_pricing.hpp"

namespace coverpack::assignment {

class ColumnGeneration {
  public:
    ColumnGeneration(const Model& model, const std::vector<PackingPiece>& pieces, const Monitor& monitor);

    static bool fits(const Model& model, size_t pieces);

    // The calls that follow are for this node. They raise its bound and move its prices.
    void enter(PackingNode& node, WorkCounter& effort);
    // One round. False once the bound is as good as it gets, or is above the threshold.
    bool improve(PackingNode& node, double threshold, WorkCounter& effort);
    // Decides the open pieces whose other state would lift the bound above the threshold. False if no
    // solution is left.
    bool fix_pieces(PackingNode& node, double threshold, WorkCounter& effort);

    // The bound at the node's prices, which may be below the one that it has inherited.
    double value() const { return value_; }
    // A difference between two values that means nothing.
    double tolerance() const { return 1e-5 * scale_; }
    PatternBlend blend() const { return master_.blend(); }

  private:
    double evaluate(const PackingNode& node, const std::vector<double>& prices, WorkCounter& effort);

    const std::vector<PackingPiece>& pieces_;
    PatternMaster master_;
    PatternPricing pricing_;
    double scale_ = 0;  // the master's unit of money
    double value_ = -infinity;
    std::vector<Pattern> found_;  // for each bin, at the last prices
    std::vector<double> worths_;  // at least that of its best pattern
};

}  // namespace coverpack::assignment
