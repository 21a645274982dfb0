#include "general/context.hpp"

#include "base/statistics.hpp"
#include "general/tree/team.hpp"

namespace coverpack::general {

Context::Context(const BidProblem& problem, Incumbent& incumbent_, Monitor& monitor_)
    : incumbent(incumbent_),
      monitor(monitor_),
      work(monitor, 1, 200'000),
      formulation(formulate(problem)),
      judge(problem, formulation, incumbent),
      maker(incumbent.step(), work),
      pseudo_costs(formulation.program.columns.size()),
      cutoff(judge.first_cutoff()) {}

void Context::keep(std::optional<Candidate> candidate, Method finder) {
    if (!candidate) return;
    cutoff = std::min(cutoff, candidate->cutoff);
    if (!incumbent.offer(std::move(candidate->solution), candidate->cost)) return;
    best_point = std::move(candidate->point);
    monitor.statistics().found_by = finder;
}

void Context::offer(const Program& program, const std::vector<double>& values, Method finder) {
    keep(judge.judge(program, values), finder);
    work.spend(10 * program.base.size());
}

void Context::run_round(Team& team, const Money& target, uint64_t most_work, Method finder) {
    const uint64_t before = team.work();
    keep(team.run_round(std::min(target, cutoff), most_work), finder);
    if (monitor.should_stop()) throw Stopped{};
    work.spend(team.work() - before);
}

void Context::close(Method prover) {
    if (!incumbent.closed()) monitor.statistics().proved_by = prover;
    incumbent.close();
}

}  // namespace coverpack::general
