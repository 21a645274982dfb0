#include "selection/roaming.hpp"

#include "base/parallel.hpp"
#include "selection/judge.hpp"
#include "selection/walk.hpp"

namespace coverpack::selection {
namespace {

constexpr size_t walks_a_turn = 4, steps_a_walk = 1000;
constexpr size_t fewest_items = 8, most_items = 128;

}  // namespace

size_t roam(const Table& table, const std::shared_ptr<const Branch>& branch, size_t turn, Record& record,
            Monitor& monitor) {
    const Pricing& pricing = branch->pricing;
    const double reach = pricing.reach(record.cutoff());
    size_t work = walks_a_turn * steps_a_walk + table.n * table.m / 8;
    std::vector<uint32_t> items =
        nearest_items(pricing, std::min(most_items, table.m + 24 * (1 + turn % 3)), reach);
    if (items.size() < fewest_items) return work;
    std::vector<uint8_t> on;
    for (const uint32_t item : items) on.push_back(pricing.reduced[item] < 0);
    const auto core = std::make_shared<const Core>(
        make_core(table, branch->count, pricing, std::move(items), reach, monitor));
    if (core->impossible) return work;
    const double cutoff = core->inner(record.cutoff());
    Relaxation relaxation(*core, monitor);
    if (relaxation.solve(cutoff) != Relaxation::Outcome::solved || relaxation.bound() >= cutoff) return work;
    const Sieve sieve(*core, relaxation, on);

    std::vector<std::optional<Candidate>> found(walks_a_turn);
    std::vector<size_t> spent(walks_a_turn);
    for_each_task(walks_a_turn, monitor, [&](size_t index, size_t) {
        Walk walk(*core, sieve, cutoff, static_cast<unsigned>(turn * walks_a_turn + index));
        Judge judge(*core, sieve, on, record, monitor);
        size_t judging = 0;
        for (size_t step = 0; step < steps_a_walk && !monitor.should_stop(); ++step) {
            if (walk.step()) judging += judge.consider(walk.flipped());
        }
        spent[index] = judging + steps_a_walk * walk.work();
        found[index] = std::move(judge.best());
    });
    for (size_t index = 0; index < walks_a_turn; ++index) {
        if (found[index]) record.offer(std::move(*found[index]), branch, core);
        work += spent[index];
    }
    return work;
}

}  // namespace coverpack::selection
