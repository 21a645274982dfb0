// Presolve of a program, in integers. It keeps every point within the box, at the same cost.
//
// Bounds are propagated through the rows. Then fixed columns leave, filled children join their parents, the
// others start at 0, rows that cannot bind are dropped, each row is divided by its common divisor, and a
// coefficient larger than the row could ever need is cut down (Savelsbergh, 1994).
#pragma once

#include <optional>

#include "base/work_counter.hpp"
#include "general/program/program.hpp"

namespace coverpack::general {

// Nothing if the box is found to hold no point.
std::optional<Program> reduce(const Program& program, Box box, WorkCounter& work);

}  // namespace coverpack::general
