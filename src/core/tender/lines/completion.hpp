#pragma once

#include "tender/lines/line_solver.hpp"

namespace coverpack::tender {

struct Award {
    Solution solution;
    Money cost;
};

// The best quantities for the open items, and their exact cost. No item may be undecided.
// Empty if a line cannot be met or a row is broken.
std::optional<Award> complete(const Tender& tender, const Sides& sides, WorkCounter& work);

}  // namespace coverpack::tender
