// The restricted master problem: a blend of patterns, at most one in all for each bin, that covers the
// pieces. What it leaves uncovered of a piece is charged at that piece's penalty, and the charge is made
// least.
//
// A search changes only the penalties and which patterns it admits, so every basis stays feasible and the
// primal simplex method goes on from wherever it was. It prices by steepest edge (Goldfarb and Reid, 1977).
// Its results only steer.
#pragma once

#include <functional>

#include "assignment/model.hpp"
#include "lp/basis_inverse.hpp"

namespace coverpack::assignment {

// The pieces that share a bin.
struct Pattern {
    Index bin;
    std::vector<Index> pieces;
};

// Patterns with their shares, the largest first.
using PatternBlend = std::vector<std::pair<double, const Pattern*>>;

class PatternMaster {
  public:
    PatternMaster(size_t pieces, size_t bins);

    static size_t bytes(size_t rows) { return rows * (rows * sizeof(double) + 2000); }

    // Penalties should be of the order of 1. A piece without one drops out.
    void restrict(const std::vector<double>& penalties, const std::function<bool(const Pattern&)>& admits,
                  WorkCounter& effort);
    // Adds the pattern if it would lower the charge, and says whether it has.
    bool add(const Pattern& pattern, WorkCounter& effort);
    // False if it has given up short of the optimum.
    bool solve(WorkCounter& effort);

    double charge() const;
    double price(Index piece) const { return duals_[piece]; }
    // Its admitted patterns only. Valid until the next change.
    PatternBlend blend() const;

  private:
    // The first columns are each row's slack, and then each piece's surplus. The patterns follow.
    struct Column {
        double cost = 0, reduced = 0;
        double weight = 2;  // the square of its edge's length
        Index first, last;  // its rows in `entries_`
        float sign = 1;     // of all its entries
        bool is_basic = false, is_admitted = true;
    };

    size_t first_pattern() const { return rows_ + pieces_; }
    double times(const Column& column, const double* values) const;
    void find_image(const Column& column);
    size_t choose_entering() const;
    size_t choose_leaving() const;
    size_t pivot(size_t entering, size_t leaving);
    void reprice(WorkCounter& effort);
    void start_from_slacks();
    void refactorise(WorkCounter& effort);
    void drop_idle_patterns(WorkCounter& effort);

    size_t pieces_, rows_;
    std::vector<Column> columns_;
    std::vector<Index> entries_;
    std::vector<Pattern> patterns_;
    lp::BasisInverse inverse_;
    std::vector<size_t> basis_;
    std::vector<double> totals_;  // of the rows: 1, perturbed against cycling
    std::vector<double> values_, duals_, image_, edge_;
    size_t pivots_ = 0;  // since the inverse was worked out afresh
};

}  // namespace coverpack::assignment
