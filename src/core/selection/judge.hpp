#pragma once

#include <optional>
#include <utility>

#include "selection/completion.hpp"
#include "selection/record.hpp"
#include "selection/sieve.hpp"

namespace coverpack::selection {

// Values selections that are given as flips of the sieve's start, and keeps the best. One thread uses it.
class Judge {
  public:
    Judge(const Core& core, const Sieve& sieve, const std::vector<uint8_t>& on, const Record& record,
          Monitor& monitor)
        : core_(core),
          sieve_(sieve),
          on_(on),
          record_(record),
          completion_(core, monitor),
          cutoff_(core.inner(record.cutoff())) {}

    // Returns the work that it took beyond the sieve, in nodes.
    size_t consider(const std::vector<uint32_t>& flipped) {
        if (!sieve_.passes(flipped, cutoff_)) return 0;
        std::vector<uint8_t> on = on_;
        for (const uint32_t item : flipped) on[item] ^= 1;
        const size_t before = completion_.nodes();
        std::optional<Candidate> found =
            completion_.complete(on, sieve_.prices(), cutoff_, Completion::no_limit);
        if (found && (!best_ || found->cost < best_->cost)) {
            cutoff_ = std::min(cutoff_, core_.inner(record_.incumbent().cutoff_for(found->cost)));
            best_ = std::move(found);
        }
        return completion_.nodes() - before + 4;
    }

    std::optional<Candidate>& best() { return best_; }

  private:
    const Core& core_;
    const Sieve& sieve_;
    const std::vector<uint8_t>& on_;
    const Record& record_;
    Completion completion_;
    double cutoff_;
    std::optional<Candidate> best_;
};

}  // namespace coverpack::selection
