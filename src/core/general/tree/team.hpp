#pragma once

#include <deque>

#include "general/tree/tree.hpp"

namespace coverpack::general {

// One search of a program, shared among several trees once it has grown. They work in rounds of equal work,
// and only between rounds do they share solutions and hand over branches. Their number does not depend on
// the threads, so the search takes the same path with any.
class Team {
  public:
    // `known` is by column of the first program. It gets what the search has learnt when the team ends.
    Team(const Matrix& matrix, const Simplex::State& root, const Judge& judge, PseudoCosts& known,
         Monitor& monitor);
    Team(const Team&) = delete;
    ~Team();

    // Searches for a short while, among the points that cost at most the cutoff. Returns the best new one.
    std::optional<Candidate> run_round(const Money& cutoff, uint64_t most_work);

    bool finished() const;
    uint64_t work() const;

  private:
    void hand_over();

    const Matrix& matrix_;
    const Judge& judge_;
    PseudoCosts& known_;
    Monitor& monitor_;
    size_t full_size_;
    std::deque<Tree> trees_;
};

}  // namespace coverpack::general
