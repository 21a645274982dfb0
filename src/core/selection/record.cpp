#include "selection/record.hpp"

#include <utility>

#include "selection/presolve.hpp"

namespace coverpack::selection {

void Record::offer(Candidate candidate, std::shared_ptr<const Stage> stage) {
    if (waiting_ ? !(candidate.cost < waiting_->cost) : !incumbent_.improved_by(candidate.cost)) return;
    cutoff_ = std::min(cutoff_, incumbent_.cutoff_for(candidate.cost));
    waiting_ = std::move(candidate);
    stage_ = std::move(stage);
}

void Record::publish() {
    if (!waiting_) return;
    Solution solution = expand(table_, stage_->pricing(), stage_->core(), *waiting_);
    postsolve(problem_, solution);
    incumbent_.offer(std::move(solution), waiting_->cost);
    waiting_.reset();
    stage_.reset();
}

}  // namespace coverpack::selection
