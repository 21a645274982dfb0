#include "solve.hpp"

#include "candidates.hpp"
#include "count.hpp"
#include "search.hpp"

namespace coverpack::single {
namespace {

// Searches ever larger cores, until one holds every item that could flip in a better solution.
void solve_cores(const Problem& problem, const Relaxation& relaxation, Incumbent& incumbent, Budget& budget) {
    Record record(problem, relaxation, incumbent);
    const auto search_core = [&](std::vector<size_t> items) {
        const Core core = build_core(problem, relaxation, std::move(items), record.allowance(), budget);
        search(core, relaxation, problem.whole_money, record, budget);
    };
    const auto raise_bound = [&](double penalty) {
        incumbent.raise_bound(std::nextafter(relaxation.bound + penalty, -infinity));
    };

    incumbent.raise_bound(relaxation.bound);
    if (incumbent.closed()) return;
    search_core(nearest_items(problem, relaxation, 5, budget));
    if (incumbent.closed()) return;

    std::vector<Candidate> candidates = list_candidates(problem, relaxation, record.allowance(), budget);
    size_t counted = SIZE_MAX;  // candidates when the count was last rounded
    for (size_t count = 6;; count *= 2) {
        Choice choice = choose_core(candidates, relaxation, count, budget);
        search_core(std::move(choice.items));
        if (choice.least_left_out == infinity) return incumbent.close();
        raise_bound(choice.least_left_out);
        if (incumbent.closed()) return;
        drop_beyond(candidates, record.allowance());
        if (incumbent.found() && candidates.size() > 12 * count && candidates.size() < counted / 2) {
            counted = candidates.size();
            raise_bound(round_count(problem, relaxation, candidates, record.allowance(), budget));
            if (incumbent.closed()) return;
            drop_beyond(candidates, record.allowance());
        }
    }
}

}  // namespace

void solve(const Problem& problem, Incumbent& incumbent, Monitor& monitor) {
    Budget budget(monitor);
    try {
        const std::optional<Relaxation> relaxation = relax(problem, budget);
        if (!relaxation) return incumbent.close();
        solve_cores(problem, *relaxation, incumbent, budget);
    } catch (const GiveUp&) {
        // The caller reads from the monitor and the incumbent how far the search got.
    }
}

}  // namespace coverpack::single
