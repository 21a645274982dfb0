#include "solve.hpp"

#include "core.hpp"
#include "neighbourhoods.hpp"
#include "proof.hpp"
#include "repair.hpp"
#include "simplex.hpp"

namespace coverpack::assignment {
namespace {

void search(const Problem& problem, Incumbent& incumbent, Effort& effort) {
    const Model model(problem, effort);
    if (!model.possible) return incumbent.close();
    Linear linear = solve_linear(model, 1, std::vector<double>(model.m), effort);
    if (!linear.beyond.empty() && Core(model, linear.beyond, effort).bound > model.ceiling)
        return incumbent.close();
    Core core(model, linear.prices, effort);
    incumbent.raise_bound(rounded_down(core.bound));
    if (core.bound > model.ceiling) return incumbent.close();
    if (repair(core, linear.rounded, effort)) model.offer(linear.rounded, incumbent, effort);

    Neighbourhoods neighbourhoods(std::move(linear.rounded));
    Proof proof;
    proof.prices.assign(model.n, NAN);
    double narrowed_for = infinity;
    for (double work = 1e5; !incumbent.closed(); work = std::min(work * 1.5, 2e7)) {
        if (incumbent.found() && incumbent.cost().nearest() < narrowed_for) {
            narrowed_for = incumbent.cost().nearest();
            core = core.within(narrowed_for, effort);
        }
        neighbourhoods.explore(core, proof.prices, incumbent, effort, static_cast<uint64_t>(work * 0.3));
        proof.advance(core, incumbent, effort, static_cast<uint64_t>(work));
    }
}

}  // namespace

void solve(const Problem& problem, Incumbent& incumbent, Monitor& monitor) {
    Effort effort(monitor);
    try {
        search(problem, incumbent, effort);
    } catch (const Stopped&) {
        // The incumbent holds the best solution and bound so far, and the monitor the reason.
    }
}

}  // namespace coverpack::assignment
