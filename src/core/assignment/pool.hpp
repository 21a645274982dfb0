#pragma once

#include <optional>

#include "model.hpp"
#include "split.hpp"

namespace coverpack::assignment {

// The surrogate relaxation, for items that are the same in every dimension, as in the multiple knapsack
// problem: all dimensions pooled into one. The tables bound such problems badly, since their blend may take
// part of an item. Raises the bound. If no item goes to two dimensions, returns the pool to share out.
std::optional<Split> solve_pooled(const Model& model, Incumbent& incumbent, Effort& effort);

}  // namespace coverpack::assignment
