// Lagrangian relaxation of the quotas: the limits on quantity or spend, which the search for tenders cannot
// take.
//
// A quota with a price adds that price times its sum to the cost, and takes off the price times its limit. No
// solution that meets the quota becomes dearer by that, so a bound of the priced tender is a bound. Money is
// scaled by a power of two and rounded down, and the prices are whole, so the priced tender is exact.
#pragma once

#include <optional>

#include "base/incumbent.hpp"
#include "base/monitor.hpp"
#include "bids/problem.hpp"

namespace coverpack::quotas {

inline bool is_quota(const Row& row) { return row.measure >= Measure::quantity; }

BidProblem without_quotas(BidProblem problem);

// What a bid adds to a row on lines, quantity or spend, before its weight. It may be rounded.
double measure_of(const BidProblem& problem, Measure measure, uint32_t bid, double quantity);

// Searches a tender without its quotas, and gives the solution counts. The monitor says if it was stopped.
// False if the search has declined it.
bool solve_tender(const BidProblem& relaxed, Incumbent& incumbent, Monitor& monitor);

struct Relaxed {
    double bound;                      // on the cost of the solutions that meet the quotas
    std::optional<Solution> solution;  // which need not meet them
};

// Its methods take any problem that has the same rows of quotas, in the same order, over some of the bids.
class Prices {
  public:
    explicit Prices(const BidProblem& problem);

    // Nothing if the priced tender is beyond the search.
    std::optional<Relaxed> relax(const BidProblem& problem, double gap, Monitor& monitor) const;

    // Moves each price against what the solution does to its quota, by a stride of its own that grows while
    // the direction holds and halves when it turns (Riedmiller and Braun, 1993). False if none has moved.
    bool adjust(const BidProblem& problem, const Solution& solution);

    // Lets the strides grow quickly again, for a problem whose best prices lie elsewhere.
    void loosen();

  private:
    struct Price {
        double value = 0;  // above 0 for the upper limit, below 0 for the lower
        double stride = 1, growth = 2;
        int direction = 0;
    };

    bool charge(const BidProblem& problem, const Row& row, double price, BidProblem& priced) const;

    double scale_;
    std::vector<Price> prices_;
};

}  // namespace coverpack::quotas
