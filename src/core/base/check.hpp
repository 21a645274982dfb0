#pragma once

#include "base/money.hpp"
#include "base/problem.hpp"

namespace coverpack {

struct Verdict {
    const char* fault;  // null if the solution is feasible
    Money cost;
};

// Checks a solution against the problem as given, in integers. It shares no code with the searches.
Verdict check(const Problem& problem, const uint8_t* selected, const double* quantities);

}  // namespace coverpack
