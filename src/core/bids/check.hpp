#pragma once

#include "base/check.hpp"
#include "bids/problem.hpp"

namespace coverpack {

// Checks a count for each item and a quantity for each bid against the problem as given, in integers.
// It shares no code with the searches.
Verdict check(const BidProblem& problem, const int64_t* counts, const double* quantities);

}  // namespace coverpack
