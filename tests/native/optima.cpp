// Solves each problem under each of its settings, on one thread and on three.
#include <iostream>

#include "base/statistics.hpp"
#include "bids/bounds.hpp"
#include "bids/check.hpp"
#include "engine.hpp"
#include "native.hpp"
#include "problem_file.hpp"

namespace coverpack::tests {
namespace {

Int128 whole_number(const std::string& text) {
    Int128 size = 0;
    for (const char digit : text) size = digit == '-' ? 0 : 10 * size + (digit - '0');
    return text[0] == '-' ? -size : size;
}

bool matches(const Money& cost, const std::string& optimum, bool whole_money) {
    if (whole_money) return cost.rest() == 0 && cost.whole_part() == whole_number(optimum);
    return std::abs(cost.nearest() - std::stod(optimum)) <= 1e-9 * std::abs(std::stod(optimum));
}

Incumbent incumbent_for(const Problem& problem) { return {problem, 0}; }
Incumbent incumbent_for(const BidProblem& problem) { return {0, cost_step(problem)}; }

Verdict verdict_on(const Problem& problem, Solution& found) {
    return check(problem, found.selected.data(), found.quantities.data());
}

Verdict verdict_on(const BidProblem& problem, Solution& found) {
    if (found.counts.empty()) found.counts.assign(found.selected.begin(), found.selected.end());
    return check(problem, found.counts.data(), found.quantities.data());
}

template <class View>
bool solves(const View& problem, const std::string& optimum, Monitor& monitor) {
    Incumbent incumbent = incumbent_for(problem);
    solve(problem, incumbent, monitor);
    if (optimum.empty()) return incumbent.closed() && !incumbent.found();
    if (!incumbent.found() || !incumbent.optimal()) return false;
    const Verdict verdict = verdict_on(problem, incumbent.solution());
    return !verdict.fault && matches(verdict.cost, optimum, problem.whole_money);
}

}  // namespace

void test_optima(std::istream& problems) {
    std::vector<Case> cases = read_cases(problems);
    std::map<Method, bool> has_run;
    size_t solved = 0;
    for (Case& each : cases) {
        for (const Run& run : each.runs) {
            for (const size_t threads : {1, 3}) {
                Statistics statistics;
                Monitor monitor(infinity, size_t{1} << 31, threads, run.settings, statistics,
                                [] { return true; });
                expect(each.is_by_bid() ? solves(each.by_bid(), each.optimum, monitor)
                                        : solves(each.by_cell(), each.optimum, monitor),
                       each.name + " on " + std::to_string(threads) + " threads, under " + run.text);
                ++solved;
                if (run.method != Method::none)
                    has_run[run.method] |= statistics.methods >> static_cast<int>(run.method) & 1;
            }
        }
    }
    expect(!has_run.empty(), "the file has problems");
    for (const auto& [method, ran] : has_run) expect(ran, std::string(name_of(method)) + " has run");
    std::cout << cases.size() << " problems, " << solved << " solves, " << has_run.size() << " of "
              << method_count << " methods\n";
}

}  // namespace coverpack::tests
