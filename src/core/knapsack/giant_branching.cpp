#include "knapsack/giant_branching.hpp"

#include "base/statistics.hpp"
#include "knapsack/expanding_core.hpp"

namespace coverpack::knapsack {
namespace {

constexpr size_t few_candidates = 24;        // that the cores search sooner than a split could pay
constexpr uint64_t least_patience = 20'000;  // the work that the cores of a part are allowed at first

bool are_alike(const Problem& problem, size_t a, size_t b) {
    return problem.upper[a] == problem.upper[b] && problem.lower[a] == problem.lower[b] &&
           problem.unit[a] == problem.unit[b] && problem.fixed[a] == problem.fixed[b];
}

}  // namespace

std::optional<size_t> find_split(const Problem& problem, const GreedyRelaxation& relaxation,
                                 const std::vector<Candidate>& candidates) {
    std::optional<size_t> largest;
    for (const auto& [item, penalty] : candidates) {
        if (relaxation.penalty[item] > 0 || relaxation.base[item] > 0) continue;
        if (!largest || problem.upper[item] > problem.upper[*largest]) largest = item;
    }
    return largest;
}

bool is_giant(const Problem& problem, size_t item, const std::vector<Candidate>& candidates) {
    const double small = problem.useful_window(item, 0).upper / 4;
    const auto is_no_rival = [&](const Candidate& other) {
        return problem.upper[other.item] < small || are_alike(problem, item, other.item);
    };
    return 2 * static_cast<size_t>(std::count_if(candidates.begin(), candidates.end(), is_no_rival)) >=
           candidates.size();
}

GiantBranching::GiantBranching(const Problem& problem, Incumbent& incumbent, Monitor& monitor)
    : problem_(problem),
      incumbent_(incumbent),
      effort_(monitor),
      forced_(problem.n),
      open_{{0, {}, 0, -infinity}} {
    if (problem.forced) std::copy_n(problem.forced, problem.n, forced_.begin());
    problem_.forced = forced_.data();
}

void GiantBranching::run_until(uint64_t work) {
    while (!is_stuck_ && !incumbent_.closed() && effort_.spent() < work) {
        const Part part = std::move(open_.back());
        open_.pop_back();
        if (part.bound <= incumbent_.cutoff()) enter(part), settle(part.bound);
        if (open_.empty() && !is_stuck_) incumbent_.close();
        if (incumbent_.closed()) effort_.monitor().statistics().proved_by = Method::giant_branching;
    }
}

void GiantBranching::enter(const Part& part) {
    for (; decided_.size() > part.depth; decided_.pop_back()) forced_[decided_.back()] = 0;
    for (const size_t item : part.items) forced_[item] = part.way, decided_.push_back(item);
}

void GiantBranching::settle(double bound) {
    const std::optional<GreedyRelaxation> relaxation = relax(problem_, effort_);
    if (!relaxation) return;
    // Bounds grow with depth, so the first open part has the least.
    DeltaIncumbent delta(problem_, *relaxation, open_.empty() ? infinity : open_[0].bound, incumbent_);
    ExpandingCore cores(problem_, *relaxation, delta, effort_);
    std::optional<size_t> item;
    try {
        if (!cores.begin()) return;
        item = find_split(problem_, *relaxation, cores.candidates());
        effort_.spend(cores.candidates().size());
        const bool is_due = item && cores.candidates().size() > few_candidates &&
                            is_giant(problem_, *item, cores.candidates());
        if (!item || !effort_.monitor().settings().wants(Method::giant_branching, is_due)) {
            // The longer the tree has run, the longer a part may take before it is split after all.
            const uint64_t patience = least_patience + effort_.spent() / (item ? 8 : 1);
            Pause give_up{effort_.spent() + patience, [] { throw GiveUp{}; }};
            return cores.finish(give_up);
        }
    } catch (const GiveUp&) {
        is_stuck_ = !item;
    }
    if (item) split(*item, *relaxation, std::max(bound, delta.bound()));
}

void GiantBranching::split(size_t item, const GreedyRelaxation& relaxation, double bound) {
    Part more{decided_.size(), {item}, 1, bound}, no_more{decided_.size(), {}, -1, bound};
    for (size_t other = 0; other < problem_.n; ++other) {
        if (are_alike(problem_, item, other) && forced_[other] == 0)
            (relaxation.base[other] > 0 ? more : no_more).items.push_back(other);
    }
    effort_.spend(problem_.n / 4);
    const bool more_first = 2 * relaxation.missing > item_at(problem_, item).upper;
    open_.push_back(std::move(more_first ? no_more : more));
    open_.push_back(std::move(more_first ? more : no_more));
}

}  // namespace coverpack::knapsack
