// The LP relaxation that the schemes round, by column generation: an item's cheapest pattern at the basis's
// prices enters. The bound is the Lagrangian one at the last prices, which holds whatever the simplex did.
#pragma once

#include "base/monitor.hpp"
#include "base/problem.hpp"

namespace coverpack::schemes {

struct BasicSolution {
    double bound = infinity;      // proved; infinite if there is no solution
    std::vector<double> prices;   // one a dimension
    std::vector<double> shares;   // one a switch: a basic solution, in which at most m items are split
    std::vector<double> flipped;  // one a switch: a proved bound if it is turned away from its rounded share
};

// Some switches are decided (1 on, -1 off, 0 free). It starts from a guess at the prices. A long solve ends
// early once rounding its solution would prove `gap`, or when the monitor stops.
BasicSolution relax(const Problem& problem, const int8_t* decided, const double* prices, double gap,
                    Monitor& monitor);

}  // namespace coverpack::schemes
