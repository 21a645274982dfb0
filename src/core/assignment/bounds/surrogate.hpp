#pragma once

#include <optional>

#include "assignment/heuristics/surrogate_packing.hpp"
#include "assignment/model.hpp"

namespace coverpack::assignment {

// The surrogate relaxation, for items that are the same in every dimension, as in the multiple knapsack
// problem: all dimensions pooled into one. The tables bound such problems badly, since their blend may take
// part of an item. Raises the bound. If no item goes to two dimensions, returns the pool to share out.
std::optional<SurrogatePacking> solve_surrogate(const Model& model, Incumbent& incumbent,
                                                WorkCounter& effort);

}  // namespace coverpack::assignment
