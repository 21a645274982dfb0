#include "selection/meeting.hpp"

#include <utility>

#include "base/parallel.hpp"
#include "selection/halves.hpp"
#include "selection/judge.hpp"
#include "selection/subsets.hpp"

namespace coverpack::selection {
namespace {

// Effort is counted in probes of the table.
constexpr size_t probes_a_node = 24;
constexpr size_t probes_a_match = 6;
constexpr double most_effort_a_subset = 30;
constexpr double effort_of_a_hunt = 4;

constexpr size_t most_rows = 16;
constexpr size_t fewest_items = 4;
constexpr size_t diameters_a_round = 8;

}  // namespace

// Some items of the branch, ready to meet in the middle.
struct Meeting::Attempt {
    double reach, subsets;
    std::vector<double> costs, chance;
    std::vector<uint8_t> on;
    std::shared_ptr<const Core> core;
    std::optional<Sieve> sieve;  // none if the method cannot run, or need not
    double bound = infinity;     // without the core's settled cost

    double cutoff(const Record& record) const { return core->inner(record.cutoff()); }
    Lattice lattice(double cutoff) const { return choose_lattice(*sieve, chance, subsets, cutoff); }
    size_t diameters() const { return (costs.size() + 1) / 2; }
};

double Meeting::reach() const { return branch_->pricing.reach(record_.cutoff()) * (1 + 1e-9); }

double Meeting::most_stored() const {
    return std::min(0x1p23, static_cast<double>(monitor_.memory_limit() / (2 * Halves::bytes_a_subset)));
}

Meeting::Attempt Meeting::prepare(std::vector<uint32_t> items) {
    const Pricing& pricing = branch_->pricing;
    Attempt attempt;
    attempt.reach = reach();
    attempt.costs = costs_of(items, pricing);
    attempt.chance = flip_chances(attempt.costs, attempt.reach);
    attempt.subsets = subsets_of_half(attempt.costs, attempt.reach);
    for (const uint32_t item : items) attempt.on.push_back(pricing.reduced[item] < 0);
    attempt.core = std::make_shared<const Core>(
        make_core(table_, branch_->count, pricing, std::move(items), attempt.reach, monitor_));
    if (attempt.core->impossible) return attempt;
    Relaxation relaxation(*attempt.core, monitor_);
    const bool is_open = relaxation.solve(attempt.cutoff(record_)) != Relaxation::Outcome::cut_off;
    attempt.bound = relaxation.bound();
    if (is_open && relaxation.has_exact_sums()) attempt.sieve.emplace(*attempt.core, relaxation, attempt.on);
    return attempt;
}

// Runs some diameters side by side. True if each was searched in full.
bool Meeting::meet(const Attempt& attempt, const Lattice& lattice, const std::vector<size_t>& diameters) {
    if (lattice.effort > most_effort_a_subset) return false;
    struct Outcome {
        std::optional<Candidate> best;
        size_t effort;
        bool complete;
    };
    std::vector<Outcome> outcomes(diameters.size());
    // The estimates can be far out, so a diameter that takes many times as much is given up.
    const auto most_stored = static_cast<size_t>(2 * attempt.subsets) + 4096;
    const auto most_effort = static_cast<size_t>(8 * attempt.subsets * (1 + lattice.effort)) + 100000;
    const auto search = [&](size_t index, size_t) {
        Halves halves(*attempt.sieve, lattice, attempt.costs, attempt.reach);
        Judge judge(*attempt.core, *attempt.sieve, attempt.on, record_, monitor_);
        const auto match = [&](const auto& flipped) {
            return probes_a_match + probes_a_node * judge.consider(flipped);
        };
        const bool complete = halves.meet(diameters[index], match, most_stored, most_effort, monitor_);
        outcomes[index] = {std::move(judge.best()), halves.effort(), complete};
    };
    for_each_task(diameters.size(), monitor_, search,
                  monitor_.memory_limit() / (most_stored * Halves::bytes_a_subset));
    bool complete = !monitor_.stopped();
    for (Outcome& outcome : outcomes) {
        if (outcome.best) record_.offer(std::move(*outcome.best), branch_, attempt.core);
        work_ += outcome.effort / probes_a_node;
        complete &= outcome.complete;
    }
    return complete;
}

// True if no selection that matters is left.
bool Meeting::prove(const std::vector<uint32_t>& items, double allowance) {
    if (items.size() > Halves::most_items) return false;
    const double subsets = subsets_of_half(costs_of(items, branch_->pricing), reach());
    if (subsets > most_stored() || subsets * static_cast<double>(items.size()) > allowance) return false;
    const Attempt attempt = prepare(items);
    for (size_t next = 0; next < attempt.diameters() && attempt.bound <= attempt.cutoff(record_);) {
        if (!attempt.sieve) return false;
        const Lattice lattice = attempt.lattice(attempt.cutoff(record_));
        if (next == 0 &&
            subsets * (1 + lattice.effort) * static_cast<double>(attempt.diameters()) > allowance)
            return false;
        std::vector<size_t> round;
        while (round.size() < diameters_a_round && next < attempt.diameters()) round.push_back(next++);
        if (!meet(attempt, lattice, round)) return false;
    }
    return !monitor_.stopped();
}

void Meeting::hunt(const std::vector<uint32_t>& items, double allowance) {
    const double subsets = std::min(most_stored(), allowance / 6);
    std::vector<uint32_t> picked = thinned(items, branch_->pricing, reach(), subsets, ++hunts_);
    if (picked.size() < fewest_items) return;
    const Attempt attempt = prepare(std::move(picked));
    if (!attempt.sieve) return;
    // It is enough to look for solutions that are much better, which makes the box small.
    double cutoff = attempt.cutoff(record_);
    Lattice lattice = attempt.lattice(cutoff);
    for (int halvings = 0; halvings < 12 && lattice.effort > effort_of_a_hunt; ++halvings) {
        cutoff = (cutoff + attempt.bound) / 2;
        lattice = attempt.lattice(cutoff);
    }
    meet(attempt, lattice, {0, attempt.diameters() / 2});
}

void Meeting::advance() {
    const size_t before = work_, set_up = 500 + table_.n * table_.m / 8, budget = before / 2 + 1500 + set_up;
    const auto allowance = static_cast<double>(probes_a_node * budget);
    if (record_.found() && table_.m < most_rows && reach() > 0) {
        const std::vector<uint32_t> items = nearest_items(branch_->pricing, table_.n, reach());
        finished_ = items.size() >= fewest_items && prove(items, 8 * allowance);
        if (work_ == before && !finished_ && !monitor_.stopped()) hunt(items, allowance);
    }
    work_ = work_ > before ? std::max(work_, before + set_up) : before + budget;
}

}  // namespace coverpack::selection
