#pragma once

#include <optional>

#include "base/incumbent.hpp"
#include "general/program/formulation.hpp"

namespace coverpack::general {

struct Candidate {
    std::vector<double> point;  // of the first program
    Solution solution;
    Money cost;
    Money cutoff;  // once it is known, only points that cost at most this matter
};

// Turns points into solutions. The problem as given decides whether one is feasible, and what it costs.
class Judge {
  public:
    Judge(const BidProblem& problem, const Formulation& formulation, const Incumbent& incumbent)
        : problem_(problem), formulation_(formulation), incumbent_(incumbent) {}

    // Any thread may call it.
    std::optional<Candidate> judge(const Program& program, const std::vector<double>& values) const;

    // The cutoff that follows from the incumbent, or else one that no point is above.
    Money first_cutoff() const;

  private:
    Money cutoff_for(const Money& cost, double terms) const;

    const BidProblem& problem_;
    const Formulation& formulation_;
    const Incumbent& incumbent_;
};

// An amount as money, rounded down if money is whole.
Money as_money(double amount, bool is_whole);

}  // namespace coverpack::general
