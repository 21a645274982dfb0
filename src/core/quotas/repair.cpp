#include "quotas/repair.hpp"

#include <numeric>
#include <optional>
#include <utility>

#include "base/work_counter.hpp"
#include "general/solve.hpp"
#include "quotas/restriction.hpp"

namespace coverpack::quotas {
namespace {

constexpr size_t lines_a_batch = 8;
constexpr uint64_t work_a_line = 300'000, least_work = 3'000'000;
constexpr double repair_gap = 1e-7;

// The open lines, in groups that no row crosses.
std::vector<std::vector<uint32_t>> tied_lines(const BidProblem& problem,
                                              const std::vector<uint8_t>& is_open) {
    std::vector<uint32_t> leader(problem.dimensions());
    std::iota(leader.begin(), leader.end(), 0);
    const auto leader_of = [&](uint32_t j) {
        while (leader[j] != j) j = leader[j] = leader[leader[j]];
        return j;
    };
    for (const Row& row : problem.rows) {
        std::optional<uint32_t> first;
        for (const uint32_t k : is_by_item(row.measure) ? Span{} : row.terms) {
            const uint32_t j = problem.bids[problem.terms[k].index].dimension;
            if (!is_open[j]) continue;
            if (!first) first = leader_of(j);
            leader[leader_of(j)] = *first;
        }
    }
    std::vector<std::vector<uint32_t>> groups(leader.size());
    for (uint32_t j = 0; j < leader.size(); ++j) {
        if (is_open[j]) groups[leader_of(j)].push_back(j);
    }
    return groups;
}

// False if it found no solution.
bool search_lines(const BidProblem& problem, std::vector<uint32_t> lines, Solution& solution,
                  Monitor& monitor) {
    std::sort(lines.begin(), lines.end());
    Restriction part(problem, solution, lines);
    for (Item& item : part.problem.items) item.fixed = 0;
    Incumbent trial(repair_gap, problem.whole_money ? 1 : 0);
    general::solve_briefly(part.problem, trial, monitor, least_work + work_a_line * lines.size());
    if (trial.found()) part.write_back(trial.solution(), solution);
    return trial.found();
}

}  // namespace

void repair(const BidProblem& problem, const std::vector<uint8_t>& is_open, Solution& solution,
            Monitor& monitor) {
    std::vector<uint32_t> batch;
    for (const std::vector<uint32_t>& group : tied_lines(problem, is_open)) {
        batch.insert(batch.end(), group.begin(), group.end());
        if (batch.size() < lines_a_batch) continue;
        if (monitor.should_stop()) throw Stopped{};
        if (!search_lines(problem, std::exchange(batch, {}), solution, monitor)) return;
    }
    if (!batch.empty()) search_lines(problem, batch, solution, monitor);
}

}  // namespace coverpack::quotas
