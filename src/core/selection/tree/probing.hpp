// Probing with a rising cutoff, as in iterative deepening. Beside a search runs a probe: a copy of it that
// looks only below a target. One that finds nothing proves the target a bound, and the next aims higher. One
// that finds a solution goes on to prove it optimal, often long before the search is past the worse ones.
#pragma once

#include "base/settings.hpp"
#include "selection/tree/expanding_core.hpp"

namespace coverpack::selection {

class Probing {
  public:
    Probing(const Context& context, ExpandingCore search)
        : context_(&context), search_(std::move(search)), start_(search_.bound()) {}

    bool finished() const { return proved_ >= context_->cutoff() || search_.finished(); }
    Method prover() const { return proved_ >= context_->cutoff() ? Method::probing : search_.method(); }
    double bound() const { return std::min(std::max(proved_, search_.bound()), context_->cutoff()); }
    // Most of a search's work lies in the first part of the gap.
    bool is_past_its_peak() const { return search_.bound() - start_ > 0.35 * (context_->cutoff() - start_); }
    size_t work() const { return search_.work() + probe_work_; }

    // Runs one round, of the search or of a probe.
    void advance() {
        const Settings& settings = context_->monitor.settings();
        const bool is_due = settings.wants(Method::probing, search_.work() > settings.work_before_probing &&
                                                                probe_work_ < probe_share * search_.work());
        if (is_due && !probe_ && context_->incumbent.found() &&
            settings.wants(Method::probing, !is_past_its_peak()))
            start_probe();
        if (!is_due || !probe_) return search_.advance();
        const size_t before = probe_->work();
        probe_->advance();
        present_work_ += probe_->work() - before;
        probe_work_ += probe_->work() - before;
        if (probe_->finished()) end_probe();
    }

  private:
    static constexpr size_t probe_share = 2;  // times the work of the search
    static constexpr double growth = 4;       // of the work, from one probe to the next

    void start_probe() {
        const double from = std::max(proved_, start_), left = context_->cutoff() - from;
        if (step_ == 0) step_ = left / 6;
        // So near the cutoff, a probe would only repeat the search's work.
        if (1.75 * step_ > left || !(from + step_ > from)) return;
        target_ = from + step_;
        probe_ = search_.probe(target_);
        present_work_ = 0;
    }

    // Work grows about exponentially with the target, so the last two probes tell the next step.
    void end_probe() {
        probe_.reset();
        proved_ = target_;
        const double ratio =
            static_cast<double>(present_work_ + 100) / static_cast<double>(previous_work_ + 100);
        if (previous_work_ > 0)
            step_ *= std::clamp(std::log(growth) / std::log(std::max(ratio, 1.01)), 0.25, 1.5);
        previous_work_ = present_work_;
    }

    const Context* context_;
    ExpandingCore search_;
    std::optional<ExpandingCore> probe_;
    double start_;
    double proved_ = -infinity;  // every solution that costs at most this has been seen
    double target_ = 0, step_ = 0;
    size_t probe_work_ = 0, present_work_ = 0, previous_work_ = 0;
};

}  // namespace coverpack::selection
