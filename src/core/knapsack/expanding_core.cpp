#include "knapsack/expanding_core.hpp"

#include "base/statistics.hpp"
#include "knapsack/count_bound.hpp"

namespace coverpack::knapsack {

bool ExpandingCore::begin() {
    const Settings& settings = effort_.monitor().settings();
    raise(0, Method::relaxation);
    if (incumbent_.closed()) return false;
    Pause never;
    std::vector<size_t> items = nearest_items(problem_, relaxation_, settings.first_core, effort_);
    add_best_fits(problem_, relaxation_, items, effort_);
    search_core(std::move(items), settings.probed_pivots, never);
    if (incumbent_.closed()) return false;
    candidates_ = list_candidates(problem_, relaxation_, incumbent_.allowance(), effort_);
    return true;
}

void ExpandingCore::finish(Pause& pause) {
    const Settings& settings = effort_.monitor().settings();
    count_due_ = effort_.spent() + 2 * candidates_.size() + 1000;
    // A core that brings no better solution suggests that only the proof is left, which takes all candidates.
    bool is_stale = false;
    for (size_t count = settings.first_core; !incumbent_.closed(); count *= is_stale ? 4 : 2) {
        if (effort_.spent() >= pause.due) pause.action();
        if (incumbent_.closed()) return;
        const double cutoff = incumbent_.cutoff();
        CoreItems choice = candidates_.size() <= (is_stale ? 16 : 10) * count
                               ? CoreItems{items_of(candidates_), infinity}
                               : choose_core(candidates_, relaxation_, count, effort_);
        if (search_core(std::move(choice.items), settings.probed_pivots, pause)) {
            raise(choice.least_left_out, Method::dynamic_programming);
        }
        is_stale = incumbent_.cutoff() == cutoff && count > settings.first_core;
        narrow();
        if (choice.least_left_out == infinity && !incumbent_.closed()) {
            if (!search_core(items_of(candidates_), SIZE_MAX, pause)) throw GiveUp{};
            return raise(infinity, Method::dynamic_programming);
        }
    }
}

void ExpandingCore::raise(double penalty, Method method) {
    if (incumbent_.raise(penalty)) effort_.monitor().statistics().proved_by = method;
}

// Once searches are long, each is first tried with coarse states. A grain that fails is not tried again.
bool ExpandingCore::search_core(std::vector<size_t> items, size_t most_pivots, Pause& pause) {
    Monitor& monitor = effort_.monitor();
    monitor.statistics().ran(Method::dynamic_programming);
    const KnapsackCore core =
        build_core(problem_, relaxation_, std::move(items), incumbent_.allowance(), effort_);
    const auto search_at = [&](double grain) {
        const size_t before = effort_.spent();
        const SearchEnd ending =
            search(core, relaxation_, {problem_.whole_money, most_pivots, static_cast<int64_t>(grain)},
                   incumbent_, pause, effort_);
        core_work_ = std::max<size_t>(core_work_, effort_.spent() - before);
        return ending;
    };
    const bool forced = monitor.settings().forces(Method::coarse_states);
    while (!relaxation_.flexible && relaxation_.price != 0 && core.curve.is_endless()) {
        const double reach = incumbent_.allowance() / std::abs(relaxation_.price);
        const double grain = std::min(widest_grain_, forced ? reach : reach / 64);
        if (!(grain >= (forced ? 1 : 16)) || !starts(Method::coarse_states, monitor, core_work_ >= 100'000))
            break;
        const SearchEnd ending = search_at(grain);
        if (ending != SearchEnd::too_coarse) return ending == SearchEnd::complete;
        widest_grain_ = grain / 8;
    }
    return search_at(0) == SearchEnd::complete;
}

// Drops candidates. Rounding the count is tried whenever the searches have cost about as much as it does.
void ExpandingCore::narrow() {
    if (incumbent_.closed() || incumbent_.allowance() == infinity) return;
    drop_beyond(candidates_, incumbent_.allowance());
    const size_t before = effort_.spent();
    if (!starts(Method::count_bound, effort_.monitor(), before >= count_due_)) return;
    raise(round_count(problem_, relaxation_, candidates_, incumbent_.allowance(), effort_),
          Method::count_bound);
    drop_beyond(candidates_, incumbent_.allowance());
    count_due_ = effort_.spent() + 2 * (effort_.spent() - before);
}

}  // namespace coverpack::knapsack
