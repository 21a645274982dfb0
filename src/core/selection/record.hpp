#pragma once

#include <memory>
#include <optional>

#include "base/incumbent.hpp"
#include "selection/stage.hpp"

namespace coverpack::selection {

// The best solution so far. Writing it out takes a pass over all items, so it stays in its core's terms
// until `publish` hands it to the incumbent.
class Record {
  public:
    Record(const Problem& problem, const Table& table, Incumbent& incumbent)
        : problem_(problem),
          table_(table),
          incumbent_(incumbent),
          cutoff_(std::min(table.ceiling, incumbent.cutoff())) {}

    const Incumbent& incumbent() const { return incumbent_; }
    bool found() const { return waiting_ || incumbent_.found(); }
    // As the incumbent's, but always finite.
    double cutoff() const { return cutoff_; }

    void offer(Candidate candidate, std::shared_ptr<const Branch> branch, std::shared_ptr<const Core> core);
    void publish();

  private:
    const Problem& problem_;
    const Table& table_;
    Incumbent& incumbent_;
    double cutoff_;
    std::optional<Candidate> waiting_;
    std::shared_ptr<const Branch> branch_;
    std::shared_ptr<const Core> core_;
};

}  // namespace coverpack::selection
