#include "assignment/solve.hpp"

#include <utility>

#include "assignment/bounds/linear_relaxation.hpp"
#include "assignment/bounds/surrogate.hpp"
#include "assignment/heuristics/borrowed_costs.hpp"
#include "assignment/heuristics/neighbourhood_search.hpp"
#include "assignment/separate_dimensions.hpp"
#include "assignment/team.hpp"
#include "assignment/tree/probing.hpp"

namespace coverpack::assignment {
namespace {

constexpr uint64_t first_turn = 100'000, longest_turn = 100'000'000;

// The neighbourhood searches, one a thread, and how much of each turn they have earned.
class Explorers {
  public:
    void take_turn(const Root& root, const WarmStart& warm, Incumbent& incumbent, WorkCounter& effort,
                   uint64_t turn) {
        const Model& model = *root.core.model;
        constexpr size_t ample_memory = 64 << 20;
        const size_t memory = std::max(model.memory / 4, Model::least_memory);
        const size_t count = std::clamp<size_t>(memory / ample_memory, 1, team_size(effort));
        while (explorers_.size() < count) explorers_.emplace_back(explorers_.size());

        const Switches& centre = incumbent.found() ? incumbent.solution().selected : root.rounded;
        const auto work = static_cast<uint64_t>(share_ * static_cast<double>(turn)) / count;
        const double before = incumbent.cutoff();
        run_team(model, count, incumbent, effort, [&](size_t k, Incumbent& own, WorkCounter& spent) {
            explorers_[k].explore(root.core, centre, warm, memory / count, own, spent, work);
        });
        // Any search improves on the first few solutions, so only later turns tell.
        if (turn < 30 * first_turn) return;
        share_ = std::clamp(share_ * (incumbent.cutoff() < before ? 1.5 : 0.7), least_share, 1.0);
    }

  private:
    static constexpr double least_share = 0.15;

    std::vector<NeighbourhoodSearch> explorers_;
    double share_ = least_share;
};

// Takes turns, of growing length, at better solutions and at a better bound.
void search(Root& root, std::optional<SurrogatePacking> split, Incumbent& incumbent, WorkCounter& effort) {
    Explorers explorers;
    Probing probing(*root.core.model);
    double narrowed_for = infinity;
    for (uint64_t turn = first_turn; !incumbent.closed(); turn = std::min(turn + turn / 2, longest_turn)) {
        if (split) split->advance(incumbent, effort, turn);
        if (incumbent.found() && incumbent.cost().nearest() < narrowed_for) {
            // Not by the cutoff: the best solution itself has to stay in the core, as the explorers' centre.
            narrowed_for = incumbent.cost().nearest();
            root.core = root.core.within(std::nextafter(narrowed_for, infinity), effort);
        }
        explorers.take_turn(root, probing.warm(), incumbent, effort, turn);
        probing.advance(root.core, incumbent, effort, turn);
    }
}

void run(const Problem& problem, Incumbent& incumbent, WorkCounter& effort) {
    const Model model(problem, incumbent, effort);
    if (!model.possible) return incumbent.close();
    std::optional<Root> root = solve_root(model, incumbent, effort);
    if (incumbent.closed()) return;
    solve_separately(model, incumbent, effort.monitor());
    if (incumbent.closed()) return;
    std::optional<SurrogatePacking> split = solve_surrogate(model, incumbent, effort);
    if (model.ceiling == 0 && !split && !incumbent.closed())
        solve_with_borrowed_costs(model, incumbent, effort);
    search(*root, std::move(split), incumbent, effort);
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
