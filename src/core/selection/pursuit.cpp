#include "selection/pursuit.hpp"

namespace coverpack::selection {
namespace {

constexpr size_t work_before_probes = 10000;
constexpr size_t probe_share = 2;  // times the work of the sweep
constexpr double growth = 4;       // of the work, from one probe to the next

}  // namespace

void Pursuit::start_probe() {
    if (!record_->found() || is_past_its_peak()) return;
    const double from = std::max(proved_, start_), left = record_->cutoff() - from;
    if (step_ == 0) step_ = left / 6;
    // So near the cutoff, a probe would only repeat the sweep's work.
    if (1.75 * step_ > left || !(from + step_ > from)) return;
    target_ = from + step_;
    probe_ = sweep_;
    probe_->limit(target_);
    present_work_ = 0;
}

// Work grows about exponentially with the target, so the last two probes tell the next step.
void Pursuit::end_probe() {
    probe_.reset();
    proved_ = target_;
    const double now = static_cast<double>(present_work_ + 100),
                 before = static_cast<double>(previous_work_ + 100);
    if (previous_work_ > 0)
        step_ *= std::clamp(std::log(growth) / std::log(std::max(now / before, 1.01)), 0.25, 1.5);
    previous_work_ = present_work_;
}

void Pursuit::advance() {
    const bool is_due = sweep_.work() > work_before_probes && probe_work_ < probe_share * sweep_.work();
    if (is_due && !probe_) start_probe();
    if (!is_due || !probe_) return sweep_.advance();
    const size_t before = probe_->work();
    probe_->advance();
    present_work_ += probe_->work() - before;
    probe_work_ += probe_->work() - before;
    if (probe_->finished()) end_probe();
}

}  // namespace coverpack::selection
