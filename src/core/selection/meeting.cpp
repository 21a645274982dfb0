#include "selection/meeting.hpp"

#include <utility>

#include "parallel.hpp"
#include "selection/halves.hpp"

namespace coverpack::selection {
namespace {

constexpr double probes_a_node = 24;
constexpr size_t probes_a_match = 6;
constexpr size_t most_rows = 16;
constexpr double most_effort_a_subset = 30;
constexpr double effort_of_a_hunt = 4;
constexpr size_t diameters_a_round = 8;

std::vector<double> costs_of(const std::vector<uint32_t>& items, const Pricing& pricing) {
    std::vector<double> costs;
    for (const uint32_t item : items) costs.push_back(std::abs(pricing.reduced[item]));
    return costs;
}

// Roughly how many subsets a half has that cost at most half the reach, the item on the diameter included.
double subsets_of_half(const std::vector<double>& costs, double reach) {
    constexpr size_t levels = 256;
    double product = 1;
    for (size_t parity = 0; parity < 2; ++parity) {
        std::vector<double> count(levels + 1, 1);
        for (size_t k = parity; k < costs.size() && costs[k] <= reach / 2; k += 2) {
            const auto size = static_cast<size_t>(costs[k] / reach * 2 * levels + 0.5);
            for (size_t level = levels + 1; level-- > size;) count[level] += count[level - size];
        }
        product *= count[levels];
    }
    return 1.5 * std::sqrt(product);
}

// How often each item is flipped in a random set that costs about the reach.
std::vector<double> flip_chances(const std::vector<double>& costs, double reach) {
    std::vector<double> chance(costs.size());
    double mean = infinity;
    for (double steepness = 0.25; mean > reach; steepness *= 1.2) {
        mean = 0;
        for (size_t k = 0; k < costs.size(); ++k) {
            chance[k] = 1 / (1 + std::exp(steepness * costs[k] / reach));
            mean += chance[k] * costs[k];
        }
    }
    return chance;
}

// An even pick of the items, as many as keep a half below a number of subsets. `seed` varies the pick.
std::vector<uint32_t> thinned(const std::vector<uint32_t>& items, const Pricing& pricing, double reach,
                              double subsets, size_t seed) {
    for (size_t size = std::min(items.size(), Halves::most_items), among = items.size();;) {
        std::vector<uint32_t> picked;
        for (size_t k = 0; k < size; ++k) {
            const size_t first = k * among / size, end = (k + 1) * among / size;
            picked.push_back(items[first + ((k + 977 * seed) * 0x9E3779B97F4A7C15u >> 40) % (end - first)]);
        }
        const double count = subsets_of_half(costs_of(picked, pricing), reach);
        if (count < subsets / 2 && size == Halves::most_items && among > size + size / 8) {
            among -= among / 8;  // the list is as long as it may be, so only cheaper items give more subsets
        } else if (count > subsets && size > 0) {
            size -= size / 16 + 1;
        } else {
            return picked;
        }
    }
}

// Values the selections that one diameter brings up.
class Judge {
  public:
    Judge(const Core& core, const Sieve& sieve, const std::vector<uint8_t>& on, const Record& record,
          Monitor& monitor)
        : core_(core),
          sieve_(sieve),
          on_(on),
          record_(record),
          completion_(core, monitor),
          cutoff_(core.inner(record.cutoff())) {}

    size_t operator()(const std::vector<uint32_t>& flipped) {
        if (!sieve_.passes(flipped, cutoff_)) return probes_a_match;
        std::vector<uint8_t> on = on_;
        for (const uint32_t item : flipped) on[item] ^= 1;
        const size_t before = completion_.nodes();
        std::optional<Candidate> found =
            completion_.complete(on, sieve_.prices(), cutoff_, Completion::no_limit);
        if (found && (!best || found->cost < best->cost)) {
            cutoff_ = std::min(cutoff_, core_.inner(record_.incumbent().cutoff_for(found->cost)));
            best = std::move(found);
        }
        return static_cast<size_t>(probes_a_node) * (completion_.nodes() - before + 4);
    }

    std::optional<Candidate> best;

  private:
    const Core& core_;
    const Sieve& sieve_;
    const std::vector<uint8_t>& on_;
    const Record& record_;
    Completion completion_;
    double cutoff_;
};

}  // namespace

double Meeting::reach() const { return branch_->pricing.reach(record_.cutoff()) * (1 + 1e-9); }

double Meeting::most_stored() const {
    return std::min(0x1p23, static_cast<double>(monitor_.memory_limit() / (2 * Halves::bytes_a_subset)));
}

// True if it saw every selection of these items that matters.
bool Meeting::attempt(std::vector<uint32_t> items, bool is_proof, double allowance) {
    const double reach = this->reach();
    const std::vector<double> costs = costs_of(items, branch_->pricing), chance = flip_chances(costs, reach);
    const double subsets = subsets_of_half(costs, reach);
    std::vector<uint8_t> on;
    for (const uint32_t item : items) on.push_back(branch_->pricing.reduced[item] < 0);
    const auto core = std::make_shared<const Core>(
        make_core(table_, branch_->count, branch_->pricing, std::move(items), reach, monitor_));
    if (core->impossible) return !monitor_.stopped();
    Relaxation relaxation(*core, monitor_);
    if (!relaxation.has_exact_sums()) return false;
    if (relaxation.solve(core->inner(record_.cutoff())) == Relaxation::Outcome::cut_off) return true;
    const Sieve sieve(*core, relaxation, on);
    const size_t diameters = is_proof ? (costs.size() + 1) / 2 : 2;
    for (size_t first = 0, count = 2; first < diameters; first += count, count = diameters_a_round) {
        double cutoff = core->inner(record_.cutoff());
        Lattice lattice = choose_lattice(sieve, chance, subsets, cutoff);
        // Short of a proof, it is enough to look for solutions that are much better.
        for (int halvings = 0; !is_proof && halvings < 12 && lattice.effort > effort_of_a_hunt; ++halvings) {
            cutoff = (cutoff + relaxation.bound()) / 2;
            lattice = choose_lattice(sieve, chance, subsets, cutoff);
        }
        const double expected = subsets * (1 + lattice.effort);
        if (lattice.effort > most_effort_a_subset ||
            (first == 0 && is_proof && expected * diameters > allowance))
            return false;
        struct Outcome {
            std::optional<Candidate> best;
            size_t effort;
            bool complete;
        };
        std::vector<Outcome> outcomes(std::min(count, diameters - first));
        const auto at_once = static_cast<size_t>(static_cast<double>(monitor_.memory_limit()) /
                                                 (subsets * Halves::bytes_a_subset));
        for_each_task(
            outcomes.size(), monitor_,
            [&](size_t index, size_t) {
                Halves halves(sieve, lattice, costs, reach);
                Judge judge(*core, sieve, on, record_, monitor_);
                const size_t diameter = is_proof ? first + index : index * halves.diameters() / 2;
                const bool complete =
                    halves.meet(diameter, std::ref(judge), static_cast<size_t>(4 * subsets) + 4096,
                                static_cast<size_t>(8 * expected) + 100000, monitor_);
                outcomes[index] = {std::move(judge.best), halves.effort(), complete};
            },
            at_once);
        bool complete = !monitor_.stopped();
        for (Outcome& outcome : outcomes) {
            if (outcome.best) record_.offer(std::move(*outcome.best), branch_, core);
            work_ += outcome.effort / static_cast<size_t>(probes_a_node);
            complete &= outcome.complete;
        }
        if (relaxation.bound() > core->inner(record_.cutoff())) return true;
        if (!complete) return false;
    }
    return true;
}

void Meeting::advance() {
    const size_t before = work_, least_work = before / 2 + 2000 + table_.n * table_.m / 8;
    const double allowance = probes_a_node * static_cast<double>(least_work);
    if (record_.found() && table_.m < most_rows && reach() > 0) {
        const std::vector<uint32_t> items = nearest_items(branch_->pricing, table_.n, reach());
        if (items.size() > 3 && items.size() <= Halves::most_items) {
            const double subsets = subsets_of_half(costs_of(items, branch_->pricing), reach());
            const bool affordable =
                subsets <= most_stored() && subsets * static_cast<double>(items.size()) <= 8 * allowance;
            finished_ = affordable && attempt(items, true, 8 * allowance);
        }
        if (work_ == before && !finished_ && !monitor_.stopped()) {
            std::vector<uint32_t> picked = thinned(items, branch_->pricing, reach(),
                                                   std::min(most_stored(), allowance / 6), ++attempts_);
            if (picked.size() > 3) attempt(std::move(picked), false, allowance);
        }
    }
    work_ = work_ > before ? std::max(work_, before + table_.n * table_.m / 8 + 500) : before + least_work;
}

}  // namespace coverpack::selection
