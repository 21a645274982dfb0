#pragma once

#include "bids/problem.hpp"

namespace coverpack::supplier {

// Whether the value of a window may be negative, or fall.
inline bool may_pay_back(const Window& window) {
    return window.unit < 0 || window.offset + window.unit * window.lower < 0;
}

// What a row is to this search.
enum class Scope { supplier, selection, single_source, other };

// Tells the rows of a problem apart.
class Scopes {
  public:
    explicit Scopes(const BidProblem& problem);
    Scope of(const Row& row) const;

  private:
    const BidProblem& problem_;
    std::vector<uint32_t> bids_on_;  // each line, of the items that are not ruled out
};

}  // namespace coverpack::supplier
