#pragma once

#include <vector>

#include "bids/problem.hpp"

namespace coverpack {

// What a bid of an item that is taken once may supply, as rising windows that do not overlap, each with the
// cheapest price for its quantities. Their `lower` and `upper` count packs. The list is cleared first.
void list_disjoint_windows(const BidProblem& problem, const Bid& bid, std::vector<Window>& disjoint);

}  // namespace coverpack
