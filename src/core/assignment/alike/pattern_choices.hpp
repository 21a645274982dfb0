// What branch and price makes of a node's blend of patterns: a solution, and something to branch on.
#pragma once

#include "assignment/alike/bin_filling.hpp"
#include "assignment/alike/packing_node.hpp"
#include "base/pseudo_costs.hpp"

namespace coverpack::assignment {

// How much of each loose piece the blend takes.
std::vector<double> shares_of(const PackingNode& node, const PatternBlend& blend);

// Puts the node's placed pieces and the blend's largest patterns into the empty bins, and leaves over the
// other pieces that are wanted or that it mostly takes.
void round_blend(const PackingNode& node, const PatternBlend& blend, const std::vector<double>& shares,
                 BinFilling& filling);

// The loose pieces of the blend's largest pattern that is not whole; failing that, any that the node admits.
std::optional<Pattern> pattern_to_decide(const PackingNode& node, const PatternBlend& blend, size_t bins);

// The open piece with a share between 0 and 1 that promises most both ways.
std::optional<Index> piece_to_decide(const PackingNode& node, const std::vector<double>& shares,
                                     const PseudoCosts& costs, double tolerance);

}  // namespace coverpack::assignment
