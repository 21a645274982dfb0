#pragma once

#include <optional>
#include <utility>

#include "selection/sweep.hpp"

namespace coverpack::selection {

// A sweep, with probes beside it. A probe is a copy that looks only below a target, which rises from one
// probe to the next. One that finds nothing lifts the bound to its target. One that finds a solution goes
// on to prove it optimal, often long before the sweep, which may be wading through worse ones.
class Pursuit {
  public:
    Pursuit(Sweep sweep, const Record& record)
        : sweep_(std::move(sweep)), record_(&record), start_(sweep_.bound()) {}

    void advance();
    bool finished() const { return proved_ >= record_->cutoff() || sweep_.finished(); }
    double bound() const { return std::min(std::max(proved_, sweep_.bound()), record_->cutoff()); }
    // Most of a sweep's work lies in the first part of the gap.
    bool is_past_its_peak() const { return sweep_.bound() - start_ > 0.35 * (record_->cutoff() - start_); }
    size_t work() const { return sweep_.work() + probe_work_; }

  private:
    void start_probe();
    void end_probe();

    Sweep sweep_;
    std::optional<Sweep> probe_;
    const Record* record_;
    double start_;
    double proved_ = -infinity;  // every solution that costs at most this has been seen
    double target_ = 0, step_ = 0;
    size_t probe_work_ = 0, present_work_ = 0, previous_work_ = 0;
};

}  // namespace coverpack::selection
