#include "assignment/solve.hpp"

#include "assignment/alike/search.hpp"
#include "assignment/bounds/linear_relaxation.hpp"
#include "assignment/credit.hpp"
#include "assignment/heuristics/borrowed_costs.hpp"
#include "assignment/heuristics/neighbourhood_search.hpp"
#include "assignment/separate_dimensions.hpp"
#include "assignment/team.hpp"
#include "assignment/tree/probing.hpp"

namespace coverpack::assignment {
namespace {

constexpr uint64_t longest_turn = 100'000'000;

// The neighbourhood searches, one a thread, and how much of each turn they have earned.
class Explorers {
  public:
    void take_turn(const Root& root, const WarmStart& warm, Incumbent& incumbent, WorkCounter& effort,
                   uint64_t turn) {
        const Model& model = *root.core.model;
        constexpr size_t ample_memory = 64 << 20;
        const size_t memory = std::max(model.memory / 4, Model::least_memory);
        const Settings& settings = effort.monitor().settings();
        const size_t threads = effort.spent() > settings.solitary_work ? effort.monitor().threads() : 1;
        const size_t count = std::clamp<size_t>(memory / ample_memory, 1, threads);
        while (explorers_.size() < count) explorers_.emplace_back(explorers_.size());

        const Switches& centre = incumbent.found() ? incumbent.solution().selected : root.rounded;
        const auto work = static_cast<uint64_t>(share_ * static_cast<double>(turn)) / count;
        const double before = incumbent.cutoff();
        run_team(model, count, incumbent, effort, [&](size_t k, Incumbent& own, WorkCounter& spent) {
            explorers_[k].explore(root.core, centre, warm, memory / count, own, spent, work);
        });
        // Any search improves on the first few solutions, so only later turns tell.
        if (turn < 30 * settings.first_turn) return;
        share_ = std::clamp(share_ * (incumbent.cutoff() < before ? 1.5 : 0.7), least_share, 1.0);
    }

  private:
    static constexpr double least_share = 0.15;

    std::vector<NeighbourhoodSearch> explorers_;
    double share_ = least_share;
};

// Takes turns, of growing length, at better solutions and at a better bound.
void search(Root& root, std::optional<AlikeSearch>& alike, Incumbent& incumbent, WorkCounter& effort) {
    Monitor& monitor = effort.monitor();
    Explorers explorers;
    Probing probing(*root.core.model);
    double narrowed_for = infinity;
    uint64_t turn = monitor.settings().first_turn;
    for (; !incumbent.closed(); turn = std::min(turn + turn / 2, longest_turn)) {
        if (alike) alike->take_turn(incumbent, effort);
        if (incumbent.closed()) return;
        if (incumbent.found() && incumbent.cost().nearest() < narrowed_for) {
            // Not by the cutoff: the best solution itself has to stay in the core, as the explorers' centre.
            narrowed_for = incumbent.cost().nearest();
            root.core = root.core.within(safe::above(narrowed_for), effort);
        }
        if (starts(Method::neighbourhood_search, monitor)) {
            const Credit credit(incumbent, monitor, Method::neighbourhood_search);
            explorers.take_turn(root, probing.warm(), incumbent, effort, turn);
        }
        const Credit credit(incumbent, monitor, Method::branch_and_bound, Method::branch_and_bound);
        probing.advance(root.core, incumbent, effort, turn);
    }
}

void report_presolve(const Model& model, Incumbent& incumbent, Monitor& monitor) {
    Statistics& statistics = monitor.statistics();
    statistics.removed_windows = model.unusable;
    const auto is_out = [](Limits limits) { return limits.most == 0; };
    statistics.removed_items = std::count_if(model.limits.begin(), model.limits.end(), is_out);
    statistics.ran(Method::presolve);
    if (!model.possible) incumbent.close(), statistics.proved_by = Method::presolve;
}

void run(const Problem& problem, Incumbent& incumbent, WorkCounter& effort) {
    Monitor& monitor = effort.monitor();
    const Model model(problem, incumbent, effort);
    report_presolve(model, incumbent, monitor);
    std::optional<AlikeSearch> alike;
    if (std::optional<AlikeItems> items = incumbent.closed() ? std::nullopt : AlikeItems::of(model, effort))
        alike.emplace(std::move(*items)).solve_root(incumbent, effort);
    const double pooled_bound = monitor.statistics().root_bound = incumbent.bound();
    if (alike) alike->lead(incumbent, effort);
    std::optional<Root> root;
    if (const Credit credit(incumbent, monitor, Method::repair, Method::relaxation); !incumbent.closed())
        root = solve_root(model, incumbent, effort);
    if (!alike || pooled_bound == -infinity) monitor.statistics().root_bound = incumbent.bound();
    if (!incumbent.closed() && !model.coupled && starts(Method::separate_dimensions, monitor)) {
        const Credit credit(incumbent, monitor, Method::separate_dimensions, Method::separate_dimensions);
        solve_separately(model, incumbent, monitor);
    }
    const bool lacks_guide = model.ceiling == 0 && !(alike && alike->is_at_work());
    if (!incumbent.closed() && lacks_guide && starts(Method::borrowed_costs, monitor)) {
        const Credit credit(incumbent, monitor, Method::borrowed_costs, Method::borrowed_costs);
        solve_with_borrowed_costs(model, incumbent, effort);
    }
    if (!incumbent.closed()) search(*root, alike, incumbent, effort);
}

}  // namespace

void solve(const Problem& problem, Incumbent& incumbent, Monitor& monitor) {
    WorkCounter effort(monitor, monitor.threads());
    try {
        run(problem, incumbent, effort);
    } catch (const Stopped&) {
        // The incumbent holds the best solution and bound so far, and the monitor the reason.
    }
}

}  // namespace coverpack::assignment
