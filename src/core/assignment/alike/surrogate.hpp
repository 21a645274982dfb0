// The surrogate relaxation (Martello and Toth, 1981). All bins are pooled into one knapsack, which every
// solution fits. If the pooled solution can be shared out among the bins, it is optimal. With five or more
// times as many items as bins, it usually can.
#pragma once

#include "assignment/alike/bin_filling.hpp"

namespace coverpack::assignment {

// Raises the bound, and returns the pooled solution to share out, if there is one.
std::optional<BinFilling> solve_surrogate(const AlikeItems& items, Incumbent& incumbent, WorkCounter& effort);

}  // namespace coverpack::assignment
