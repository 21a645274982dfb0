// The surrogate relaxation (Martello and Toth, 1981), for items that are the same in every dimension, as in
// the multiple knapsack problem. All dimensions are pooled into one knapsack, which every solution fits. The
// tables bound such problems badly, since their blend may take part of an item.
#pragma once

#include <optional>

#include "assignment/heuristics/surrogate_packing.hpp"

namespace coverpack::assignment {

// Raises the bound. If no item goes to two dimensions, returns the pooled solution to share out.
std::optional<SurrogatePacking> solve_surrogate(const Model& model, Incumbent& incumbent,
                                                WorkCounter& effort);

}  // namespace coverpack::assignment
