// Depth-first branch and bound on a program, which can pause and give away work.
//
// Each node is bounded by the simplex, narrows columns by their reduced costs, and branches by pseudo-costs
// that trial branches initialise (Achterberg, Koch and Martin, 2005). A node ends only on a safe bound, or
// when all its columns are fixed. A relaxation that merely looks whole is branched on like any other.
#pragma once

#include <utility>

#include "general/judge.hpp"
#include "general/lp/simplex.hpp"
#include "general/tree/pseudo_costs.hpp"

namespace coverpack::general {

class Tree {
  public:
    // It starts with nothing to do. `memory` is for the states that it keeps along its path.
    Tree(const Matrix& matrix, const Judge& judge, PseudoCosts pseudo_costs, size_t memory, Monitor& monitor);

    void start(const Simplex::State& root);
    // Takes over the open branch nearest to another tree's root, if there is one.
    void take_work_from(Tree& other);
    void set_cutoff(const Money& cutoff);
    // Searches until it has finished or done about so much more work. Throws `Stopped`.
    void run(uint64_t work);

    bool finished() const { return !is_at_node_ && open_ == 0; }
    // Whether it has more to do than a branch that it would give away.
    bool has_started() const { return is_at_node_ || open_ > 1; }
    // The depth of the branch that it would give away; `none` if there is none.
    uint32_t spare_depth() const;
    uint64_t work() const { return work_.spent(); }
    uint64_t take_nodes() { return std::exchange(nodes_, 0); }
    std::optional<Candidate> take_best() { return std::exchange(best_, std::nullopt); }
    const PseudoCosts& pseudo_costs() const { return pseudo_costs_; }

  private:
    // Down, the column is at most `split`; up, it is above.
    struct Branch {
        uint32_t column = none;
        double split = 0;
        double fraction =
            0;  // of the column's value above the split; 0 if the relaxation did not call for it
        bool up = false;
    };
    struct Frame {
        Branch branch;  // the side being searched
        double objective = 0;
        bool is_open = false;    // the other side is still to come
        bool has_state = false;  // otherwise it is reached again from an earlier frame
        Simplex::State state;
    };
    struct Fractional {
        uint32_t column;
        double split, fraction, score;
    };

    // tree.cpp
    bool visit();
    void descend(const Branch& branch);
    bool backtrack();
    bool apply(const Branch& branch);
    bool propagate(uint32_t j);
    bool propagate_row(uint32_t row);
    void narrow_by_reduced_costs();
    bool try_rounding();
    void learn(const Branch& branch, double before);

    // branching.cpp
    void list_fractional();
    std::optional<Branch> choose_branch();
    double score_of(const Fractional& fractional) const;
    std::optional<bool> try_both_sides(const Fractional& fractional);
    Branch any_branch() const;
    Branch halve(uint32_t j) const;

    const Matrix& matrix_;
    const Judge& judge_;
    WorkCounter work_;
    Simplex simplex_;
    PseudoCosts pseudo_costs_;
    size_t memory_;

    std::vector<Frame> frames_;  // those from `depth_` on only keep their memory for later
    size_t depth_ = 0, open_ = 0;
    size_t depth_above_ = 0;  // of its first frame in the whole search
    bool is_at_node_ = false;
    Money cutoff_;
    std::optional<Candidate> best_;
    uint64_t nodes_ = 0, trial_work_ = 0;

    std::vector<Fractional> fractional_;
    std::vector<uint32_t> queue_;
    Simplex::State before_trial_;
};

}  // namespace coverpack::general
