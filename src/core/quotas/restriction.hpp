#pragma once

#include "bids/problem.hpp"

namespace coverpack::quotas {

// What is left of a tender once the suppliers of a solution are fixed, and its quantities on all but some
// lines. The solution must meet the rules on items. With all lines, costs and limits stay exactly as they
// are.
class Restriction {
  public:
    // `lines` is in rising order. Rows that no longer have any bids are kept only with all lines.
    Restriction(const BidProblem& whole, const Solution& held, const std::vector<uint32_t>& lines);

    // Copies the quantities of one of its solutions to a solution of the whole.
    void write_back(const Solution& own, Solution& whole) const;

    BidProblem problem;

  private:
    void add_row(const BidProblem& whole, const Row& row, const Solution& held,
                 const std::vector<uint32_t>& place);

    std::vector<uint32_t> sources_;  // by bid
};

}  // namespace coverpack::quotas
