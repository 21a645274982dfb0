// Finds good selections by adding, dropping and swapping items, as Kuehn and Hamburger, and Teitz and Bart,
// do for facility location. Its costs are estimates: `complete` decides what a selection is worth.
#pragma once

#include "tender/bounds/relaxation.hpp"

namespace coverpack::tender {

class LocalSearch {
  public:
    struct Effort {
        bool swaps;
        bool solves_rough_lines;  // or goes by their envelopes
        uint64_t most_work;
    };

    LocalSearch(const Tender& tender, WorkCounter& work);

    // Rounds the shares of a relaxation, and moves items for as long as that pays. Returns the cost, to which
    // a line or row that is not met adds more than any solution costs.
    double improve(const Relaxation& relaxation, const Effort& effort);
    const Sides& sides() const { return sides_; }

  private:
    struct Served {
        double cost;
        double price;    // of the last unit; infinite if it is not met or the line is listed
        const Way* way;  // if it is listed
    };
    struct Change {
        uint32_t line;
        Served before;
    };

    size_t rank(const Relaxation& relaxation);
    void start(size_t count);
    void descend(size_t swappable);
    double cost() const;
    Served serve(const Line& line);
    bool can_matter(uint32_t item, uint32_t bid, const Served& served) const;
    double penalty(size_t row, double sum) const;
    double flip(uint32_t item);
    void undo(size_t flips, size_t changes);
    double try_drop(uint32_t item);
    bool swap_in(uint32_t item);
    void note_rivals(const Change& change);

    const Tender& tender_;
    WorkCounter& work_;
    LineSolver solver_;
    Sides sides_;
    std::vector<Served> served_;
    std::vector<std::vector<Term>> rows_of_;  // by item; a term's index is a row
    std::vector<double> sums_, row_scales_;
    std::vector<uint32_t> order_;  // the items that may move, the most promising first
    std::vector<uint32_t> flips_, rivals_;
    std::vector<Change> changes_;
    double noise_;  // a smaller gain may be rounding
    uint64_t deadline_ = 0;
    bool solves_rough_lines_ = false, is_hopeful_ = false;
};

}  // namespace coverpack::tender
