#pragma once

#include <functional>

#include "base/money.hpp"
#include "base/problem.hpp"

namespace coverpack {

// The best solution and the best proved bound so far, as costs. It belongs to the calling thread.
class Incumbent {
  public:
    // Every optimum is a multiple of `step`, a whole number; it is 0 when money is not whole.
    Incumbent(double gap, double step) : gap_(gap), step_(step) {}
    Incumbent(const Problem& problem, double gap);

    double step() const { return step_; }
    bool found() const { return found_; }
    const Money& cost() const { return cost_; }
    bool improved_by(const Money& cost) const { return !found_ || cost < cost_; }

    // Keeps a feasible solution if it is the cheapest yet, and says whether it is.
    bool offer(Solution solution, const Money& cost);
    // The same where writing the solution out is dear: `write` is called only once it is asked for.
    bool offer(const Money& cost, std::function<Solution()> write);
    Solution& solution();

    // Only solutions that cost at most this still matter: a part of the search may be dropped once its
    // proved bound is strictly above it. It allows for the gap and for the step between costs.
    double cutoff() const { return cutoff_; }
    double cutoff_for(const Money& cost) const;

    // Records that no solution which still matters costs less than `bound`, rounding allowed for.
    // Offer any solution that the bound relies on first.
    void raise_bound(double bound);
    // Records that no solution which still matters is left.
    void close() { raise_bound(infinity); }
    bool closed() const { return bound_ > cutoff_ || bound_ == infinity; }

    // A proved bound on the optimum: infinite if there is no solution.
    double bound() const;
    bool optimal() const;

  private:
    double enough_for(const Money& cost) const;

    double gap_, step_;
    bool found_ = false;
    Solution solution_;
    std::function<Solution()> write_;
    Money cost_;
    double cutoff_ = infinity, bound_ = -infinity;
    double proved_ = -infinity;  // holds for all solutions, also those that the gap sets aside
};

}  // namespace coverpack
