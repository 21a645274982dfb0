#include "assignment/tree/probing.hpp"

#include <utility>

#include "assignment/team.hpp"
#include "base/statistics.hpp"

namespace coverpack::assignment {
namespace {

// An allowance that leaves a few cells open in each dimension.
double first_step(const CellCore& core, WorkCounter& effort) {
    const size_t few = effort.monitor().settings().first_probe_cells * core.dimensions.size();
    if (core.cells.size() <= few) return infinity;
    std::vector<double> penalties;
    for (const CellCore::Cell& cell : core.cells)
        penalties.push_back(std::max(core.to_take(cell), core.to_drop(cell)));
    effort.spend(2 * penalties.size());
    const auto last = penalties.begin() + static_cast<ptrdiff_t>(few);
    std::partial_sort(penalties.begin(), last, penalties.end());
    return last[-1];
}

}  // namespace

void Probing::choose_target(const CellCore& core, const Incumbent& incumbent, WorkCounter& effort) {
    const double last = last_target(incumbent), bound = std::min(incumbent.bound(), last);
    const double from = step_ == 0 ? bound : target_;
    if (step_ == 0) {
        const double known = incumbent.found() ? last - bound : 1e-6 * (last - bound);
        step_ = std::clamp(first_step(core, effort), known / 4096, last - bound);
    } else if (!branched_) {
        step_ *= 2;
    } else if (last_work_ > 0) {
        // The work grows about exponentially with the target. Aim at a few times the last round's.
        const double growth = std::log(static_cast<double>(work_) / static_cast<double>(last_work_));
        step_ *= std::clamp(std::log(4.0) / std::max(growth, 0.1), 0.5, std::abs(growth) < 0.2 ? 6.0 : 2.0);
    }
    double target = std::max(bound, from + step_);
    if (model_.problem.whole_money) target = std::floor(target);
    step_ = std::max(step_, target - from);
    const bool probes = target > target_ && target < last &&
                        starts(Method::probing, effort.monitor(), target + 0.7 * step_ < last);
    target_ = probes ? target : last;
    last_work_ = std::exchange(work_, 0);
}

// False while the round has to wait.
bool Probing::start_round(const CellCore& core, Incumbent& incumbent, WorkCounter& effort) {
    if (!waiting_) {
        choose_target(core, incumbent, effort);
        waiting_ = core.within(target_, effort);
    }
    // A large core is full of ties, and a neighbourhood then meets its bound sooner.
    if (waiting_->cells.size() > 2000 + effort.spent() / 2000) return false;
    if (!BranchAndBound::fits(*waiting_, model_.memory)) {
        effort.monitor().stop(Stop::memory_limit);
        throw Stopped{};
    }
    BranchAndBound& search =
        searches_.emplace_back(*std::exchange(waiting_, {}), target_, warm_, model_.memory, effort);
    effort.monitor().statistics().ran(Method::branch_and_bound);
    search.swap_tables(tables_);
    search.run(incumbent, effort, 1);
    search.save(warm_);
    most_searches_ = search.make_room(effort.monitor().threads());
    if (search.finished() || std::exchange(branched_, true)) return true;
    if (!effort.monitor().settings().allows(Method::probing)) return true;

    // The targets doubled until one passed the root's bound, perhaps by far. Go on from just above it.
    const double bound = std::max(search.bound(), incumbent.bound());
    step_ = std::max(0.1 * (bound - core.bound), (target_ - bound) / 16);
    target_ = std::min(target_, model_.problem.whole_money ? std::ceil(bound + step_) : bound + step_);
    search.lower_target(target_);
    last_work_ = 0;
    return true;
}

void Probing::continue_round(Incumbent& incumbent, WorkCounter& effort, uint64_t work) {
    const uint64_t meeting = effort.monitor().settings().meeting_work;
    const bool shares = most_searches_ > 1 && starts(Method::node_sharing, effort.monitor(), work_ > meeting);
    const size_t wanted = shares ? most_searches_ : 1;
    for (size_t k = 0; k < searches_.size() && searches_.size() < wanted; ++k) {
        if (std::optional<BranchAndBound> part = searches_[k].split()) searches_.push_back(std::move(*part));
    }
    const uint64_t share = std::min(work, meeting);
    run_team(model_, searches_.size(), incumbent, effort,
             [&](size_t k, Incumbent& own, WorkCounter& spent) { searches_[k].run(own, spent, share); });
}

void Probing::report(Incumbent& incumbent) const {
    const bool steps = model_.problem.whole_money && safe::is_exact(2 * std::abs(target_));
    double bound = target_ >= last_target(incumbent) ? infinity : steps ? std::floor(target_) + 1 : target_;
    for (const BranchAndBound& search : searches_) bound = std::min(bound, search.bound());
    incumbent.raise_bound(bound);
}

void Probing::advance(const CellCore& core, Incumbent& incumbent, WorkCounter& effort, uint64_t work) {
    const uint64_t until = effort.spent() + work;
    while (effort.spent() < until && !incumbent.closed()) {
        const uint64_t before = effort.spent();
        if (!searches_.empty()) {
            continue_round(incumbent, effort, until - before);
        } else if (!start_round(core, incumbent, effort)) {
            return;
        }
        work_ += effort.spent() - before;
        if (searches_.size() == 1 && searches_[0].finished()) searches_[0].swap_tables(tables_);
        searches_.erase(
            std::remove_if(searches_.begin(), searches_.end(), std::mem_fn(&BranchAndBound::finished)),
            searches_.end());
        report(incumbent);
    }
}

}  // namespace coverpack::assignment
