#pragma once

#include "selection/tree/stage.hpp"

namespace coverpack::selection {

// An expanding core (after Pisinger, 1995): the search of some branches, outwards from the margin. With the
// items in order of |h|, each solution has a last item that changes sides. Taking those in turn meets every
// solution once, and the early subtrees are small and hold good ones. It ends once L + |h| is too much.
//
// It runs in rounds whose make-up depends on the work done so far and never on the clock or the number of
// threads, so every run gives the same answer. A copy goes on from the same place.
class ExpandingCore {
  public:
    // `head_start` is the work done before it, which lets it begin with rounds of a fitting size.
    ExpandingCore(const Context& context, const std::vector<SharedBranch>& branches, Method method,
                  size_t head_start);

    // A copy that looks only for solutions that cost at most the target.
    ExpandingCore probe(double target) const;

    // Runs one round.
    void advance();
    bool finished() const { return least_open() > cutoff(); }
    // No solution that is still to be seen costs less.
    double bound() const { return std::min(least_open(), cutoff()); }
    size_t work() const { return work_; }
    Method method() const { return method_; }

  private:
    // How far a branch has come.
    struct Progress {
        SharedBranch branch;
        std::shared_ptr<Stage> stage;
        size_t place;
        double bound;  // on what is left of it
    };
    struct Job {
        std::shared_ptr<Stage> stage;
        Subtree subtree;
    };

    double cutoff() const { return std::min(target_, context_->cutoff()); }
    double least_open() const;
    bool start_job(std::vector<Job>& round);
    std::vector<Job> next_round();

    const Context* context_;
    Method method_;  // that it runs for
    size_t head_start_;
    std::vector<Progress> branches_;
    std::vector<Job> waiting_;  // a stack
    double target_ = infinity;
    size_t work_ = 0, waiting_bytes_ = 0;
};

}  // namespace coverpack::selection
