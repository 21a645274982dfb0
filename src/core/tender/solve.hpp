// The search for few suppliers and many lines: a Lagrangian branch and bound on the items.
#pragma once

#include "base/incumbent.hpp"
#include "base/monitor.hpp"
#include "bids/problem.hpp"

namespace coverpack::tender {

// Whether a selection has the shape on which this search beats the one for few dimensions.
bool suits(const Problem& problem, const Settings& settings);
bool suits(const BidProblem& problem, const Settings& settings);

// False, having done nothing, if it cannot take the problem's rules or numbers.
bool solve(const BidProblem& problem, Incumbent& incumbent, Monitor& monitor);

}  // namespace coverpack::tender
