#include "general/helpers.hpp"

#include "base/statistics.hpp"
#include "general/neighbourhood.hpp"

namespace coverpack::general {
namespace {

constexpr double many_conflicts = 4;  // for each column
constexpr uint64_t work_a_neighbourhood = 1'000'000;

}  // namespace

void Helpers::dive(uint64_t work) {
    context_.monitor.statistics().ran(Method::branch_and_bound);
    if (!diver_)
        diver_.emplace(root_->matrix, root_->simplex.state(), context_.judge, context_.pseudo_costs,
                       context_.monitor);
    const uint64_t started = context_.work.spent();
    context_.run_round(*diver_, context_.cutoff, work, Method::branch_and_bound);
    dive_work_ += context_.work.spent() - started;
    if (diver_->finished()) context_.close(Method::branch_and_bound);
}

void Helpers::search_cliques(uint64_t work) {
    const uint64_t started = context_.work.spent();
    while (cliques_->run(context_.cutoff, work)) {
        const Money before = context_.cutoff;
        context_.offer(root_->matrix.program, cliques_->point(), Method::clique_bound);
        if (!(context_.cutoff < before)) return cliques_.reset();
    }
    clique_work_ += context_.work.spent() - started;
    if (cliques_->finished()) context_.close(Method::clique_bound);
}

// The size follows what the work allows, and searches that bring nothing come less often.
void Helpers::search_neighbourhood() {
    const uint64_t started = context_.work.spent();
    const Money before = context_.cutoff;
    const Core& root = *context_.root;
    Box box = neighbourhood_of(root, context_.best_point, static_cast<size_t>(size_), random_);
    bool is_exhausted = true;
    if (const CorePointer core =
            context_.maker.shrink(context_.maker.make(root.matrix.program, std::move(box), before), before)) {
        PseudoCosts own = context_.pseudo_costs;
        Team team(core->matrix, core->simplex.state(), context_.judge, own, context_.monitor);
        context_.run_round(team, before, work_a_neighbourhood, Method::neighbourhood_search);
        is_exhausted = team.finished();
    }
    size_ = std::clamp(size_ * (is_exhausted ? 1.15 : 0.8), 5.0, static_cast<double>(root.matrix.n) + 5);
    barren_searches_ = context_.cutoff < before ? 0 : barren_searches_ + 1;
    const uint64_t work = context_.work.spent() - started;
    neighbourhood_work_ += work;
    next_neighbourhood_ += work * std::min<size_t>(12, 1 + barren_searches_) / 2;
}

void Helpers::catch_up() {
    Monitor& monitor = context_.monitor;
    const Settings& settings = monitor.settings();
    const uint64_t probing = context_.work.spent() - dive_work_ - clique_work_ - neighbourhood_work_;
    const auto is_owed = [&](uint64_t had, uint64_t share) {
        return had < share && !context_.incumbent.closed();
    };
    if (probing < settings.work_before_helpers) return;
    if (!std::exchange(has_sought_cliques_, true))
        cliques_ = CliqueSearch::of(root_->matrix.program, context_.work);
    while (cliques_ &&
           is_owed(clique_work_, cliques_->mean_conflicts() >= many_conflicts ? 32 * probing : probing) &&
           starts(Method::clique_bound, monitor))
        search_cliques(settings.tree_turn);
    // The shares start small, since most searches end soon.
    const auto late = static_cast<double>(probing - settings.work_before_helpers);
    const auto since = static_cast<uint64_t>(
        late * late / (late + 30 * static_cast<double>(settings.work_before_helpers) + 1));
    while (context_.best_point.empty() && is_owed(dive_work_, since / 2)) dive(since / 2 - dive_work_);
    if (context_.best_point.empty()) next_neighbourhood_ = since;
    while (is_owed(next_neighbourhood_, since) && starts(Method::neighbourhood_search, monitor))
        search_neighbourhood();
}

}  // namespace coverpack::general
