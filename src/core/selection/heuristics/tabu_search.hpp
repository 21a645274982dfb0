#pragma once

#include "selection/context.hpp"

namespace coverpack::selection {

// Tabu search (Glover, 1986) among the items nearest the margin. With many dimensions the tree is slow to
// reach good solutions. It proves nothing, and whatever it finds is valued exactly. `turn` varies the walks.
// Returns the work done, in nodes.
size_t tabu_search(const Context& context, const SharedBranch& branch, size_t turn);

}  // namespace coverpack::selection
