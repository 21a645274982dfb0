// Branching on the windows of one cell. Where sizes span orders of magnitude, the relaxation takes part of a
// giant's minimum, and misses by more than all the small items could decide. No branch on those helps until
// the giant's cell is split. The two halves of its windows hold each solution between them.
#pragma once

#include <optional>

#include "selection/bounds/core_lp.hpp"

namespace coverpack::selection {

struct WindowSplit {
    Narrowing nearer, farther;
    double score;  // on the scale of a fractional item's
};

// The best split of a giant pivot that the solved relaxation takes outside its windows, or below their cost.
std::optional<WindowSplit> choose_window_split(const Core& core, const CoreLp& lp);

}  // namespace coverpack::selection
