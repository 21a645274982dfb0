#include "selection/record.hpp"

#include <utility>

#include "selection/presolve.hpp"

namespace coverpack::selection {

void Record::offer(Candidate candidate, std::shared_ptr<const Branch> branch,
                   std::shared_ptr<const Core> core) {
    if (waiting_ ? !(candidate.cost < waiting_->cost) : !incumbent_.improved_by(candidate.cost)) return;
    cutoff_ = std::min(cutoff_, incumbent_.cutoff_for(candidate.cost));
    waiting_ = std::move(candidate);
    branch_ = std::move(branch);
    core_ = std::move(core);
}

void Record::publish() {
    if (!waiting_) return;
    Solution solution = expand(table_, branch_->pricing, *core_, *waiting_);
    postsolve(problem_, solution);
    incumbent_.offer(std::move(solution), waiting_->cost);
    waiting_.reset();
}

}  // namespace coverpack::selection
