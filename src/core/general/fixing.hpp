#pragma once

#include "general/lp/simplex.hpp"

namespace coverpack::general {

// The bounds within which some cheapest point lies, if it matters at all, given a proved bound on the whole
// program. A column cannot move further than its reduced cost allows. Quantities that differ only in cost
// are used in the order of their costs, so each of them can move only after all before it have. A child
// that cannot leave its parent's side is marked as filled.
Box fix_by_reduced_costs(const Matrix& matrix, const Simplex& simplex);

}  // namespace coverpack::general
