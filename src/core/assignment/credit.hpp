#pragma once

#include <tuple>

#include "base/incumbent.hpp"
#include "base/statistics.hpp"

namespace coverpack::assignment {

// While it lives, a better solution counts as `finder`'s and a better bound as `prover`'s, even if the run is
// stopped. What the solving of a subproblem reports of itself meanwhile is discarded.
class Credit {
  public:
    Credit(const Incumbent& incumbent, const Monitor& monitor, Method finder, Method prover = Method::none)
        : incumbent_(incumbent), now_(monitor.statistics()), finder_(finder), prover_(prover) {}

    ~Credit() {
        const bool found = incumbent_.found() && (!found_ || incumbent_.cost() < cost_);
        const bool proved = prover_ != Method::none && incumbent_.bound() > bound_;
        now_.found_by = found ? finder_ : found_by_;
        now_.proved_by = proved ? prover_ : proved_by_;
        std::tie(now_.removed_items, now_.removed_windows, now_.root_bound) = root_;
    }

  private:
    const Incumbent& incumbent_;
    Statistics& now_;
    Method finder_, prover_, found_by_ = now_.found_by, proved_by_ = now_.proved_by;
    bool found_ = incumbent_.found();
    Money cost_ = incumbent_.cost();
    double bound_ = incumbent_.bound();
    std::tuple<size_t, size_t, double> root_{now_.removed_items, now_.removed_windows, now_.root_bound};
};

}  // namespace coverpack::assignment
