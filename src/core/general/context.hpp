#pragma once

#include "base/settings.hpp"
#include "general/core.hpp"
#include "general/judge.hpp"
#include "general/tree/pseudo_costs.hpp"

namespace coverpack::general {

class Team;

// What the methods of one general search share. It belongs to the calling thread.
struct Context {
    Context(const BidProblem& problem, Incumbent& incumbent, Monitor& monitor);

    // Offers a solution to the incumbent, and lowers the cutoff.
    void keep(std::optional<Candidate> candidate, Method finder);
    void offer(const Program& program, const std::vector<double>& values, Method finder);
    // Lets a team search a round among the points that matter and cost at most the target.
    void run_round(Team& team, const Money& target, uint64_t most_work, Method finder);
    // Records that no point matters any more.
    void close(Method prover);

    Incumbent& incumbent;
    Monitor& monitor;
    WorkCounter work;  // of all methods
    const Formulation formulation;
    const Judge judge;
    const CoreMaker maker;
    PseudoCosts pseudo_costs;  // by column of the first program

    Money cutoff;                    // only points that cost at most this matter
    std::vector<double> best_point;  // of the first program; empty if none is known
    CorePointer root;                // has a cheapest point, if any matters
};

}  // namespace coverpack::general
