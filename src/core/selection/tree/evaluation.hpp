#pragma once

#include <optional>
#include <vector>

#include "selection/bounds/bound_filter.hpp"
#include "selection/context.hpp"
#include "selection/tree/window_knapsack.hpp"

namespace coverpack::selection {

// Values selections of a core, and keeps the best for the one thread that uses it. Once the items are chosen,
// the dimensions are independent, so each is solved on its own, within what the others' bounds leave.
class Evaluation {
  public:
    static constexpr size_t quick = 256, no_limit = size_t{1} << 58;

    Evaluation(const Core& core, const Context& context)
        : core_(core),
          incumbent_(context.incumbent),
          work_(context.monitor, 1, 8),
          cutoff_(core.inner(context.cutoff())),
          knapsacks_(core.dimensions()),
          bounds_(core.dimensions()) {}

    // Starts afresh, to look for solutions that cost at most `cutoff` in all.
    void start(double cutoff) { best_.reset(), cutoff_ = core_.inner(cutoff); }
    // Without the core's settled cost. It falls with each better solution.
    double cutoff() const { return cutoff_; }
    std::optional<Candidate> take_best() { return std::move(best_); }
    // The thread's work in nodes, of the knapsacks' trees and of the one on the items.
    WorkCounter& work() { return work_; }

    // Finds the best quantities with exactly these items on: only good ones, if that takes over `most_nodes`.
    void consider(const std::vector<uint8_t>& on, const double* prices, size_t most_nodes);
    // The same for a set of flips, if it passes the filter.
    void consider(const BoundFilter& filter, const std::vector<uint32_t>& flipped);

  private:
    std::optional<Money> solve(const std::vector<uint8_t>& on, const double* prices, size_t most_nodes);
    bool is_on(const Cell& cell, const std::vector<uint8_t>& on) const {
        return cell.owner == core_.size() || on[cell.owner];
    }

    const Core& core_;
    const Incumbent& incumbent_;
    WorkCounter work_;
    double cutoff_;
    std::vector<WindowKnapsack> knapsacks_;
    std::vector<double> bounds_;
    std::optional<Candidate> best_;
};

}  // namespace coverpack::selection
