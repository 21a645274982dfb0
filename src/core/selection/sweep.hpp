#pragma once

#include <memory>
#include <vector>

#include "selection/record.hpp"
#include "selection/stage.hpp"

namespace coverpack::selection {

// A search of some branches that works outwards from the margin. With the items in order of |h|, each
// solution has a last item that changes sides. The sweep takes those in turn, so that the early tasks are
// small and find good solutions, and no solution is looked at twice.
//
// It runs in rounds whose make-up depends on the work done so far and never on the clock or the number of
// threads, so every run gives the same answer. A copy goes on from the same place.
class Sweep {
  public:
    static constexpr size_t work_a_task = 2000;
    static constexpr size_t first_items = 8;  // in the first core, beyond one a dimension

    // `head_start` is the work done before it, which lets it begin with rounds of a fitting size.
    Sweep(const Table& table, const Branches& branches, Style style, size_t head_start, Record& record,
          Monitor& monitor);

    // Looks only for solutions that cost at most this.
    void limit(double target) { target_ = target; }

    // Runs one round.
    void advance();
    bool finished() const { return least_open() > cutoff(); }
    // No solution that is still to be seen costs less.
    double bound() const { return std::min(least_open(), cutoff()); }
    size_t work() const { return work_; }

  private:
    // How far a branch has come.
    struct Front {
        std::shared_ptr<const Branch> branch;
        std::shared_ptr<Stage> stage;
        size_t place;
        double bound;  // on what is left of it
    };
    struct Job {
        std::shared_ptr<Stage> stage;
        Task task;
    };

    double cutoff() const { return std::min(target_, record_->cutoff()); }
    double least_open() const;
    bool start_job(std::vector<Job>& round);
    std::vector<Job> next_round();

    const Table* table_;
    Style style_;
    Record* record_;
    Monitor* monitor_;
    size_t head_start_;
    std::vector<Front> fronts_;
    std::vector<Job> waiting_;  // a stack
    double target_ = infinity;
    size_t work_ = 0, waiting_bytes_ = 0;
};

}  // namespace coverpack::selection
