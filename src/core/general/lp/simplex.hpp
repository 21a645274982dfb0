// The linear relaxation of a program, by a dual simplex that only steers.
//
// Only tight rows are in the basis inverse, so a row costs next to nothing until it is violated. One step
// passes many breakpoints (the bound-flipping ratio test), and since all columns are boxed, any basis can be
// made dual feasible. The bound of a child by its parent needs no row (Schrage, 1975): a child at that bound
// is linked, which means that it counts from width * parent, and is part of its parent's column.
//
// Whatever rules something out is worked out afresh from the prices and rounded down, in bound.cpp. So
// rounding in the simplex can cost time, but never a solution. Costs leave out the program's settled part.
#pragma once

#include "base/work_counter.hpp"
#include "general/lp/matrix.hpp"
#include "general/lp/sparse_inverse.hpp"
#include "selection/bounds/breakpoint_queue.hpp"

namespace coverpack::general {

class Simplex {
  public:
    enum class Outcome { solved, cut_off, stalled };

    // All that changes from node to node. Assigning it takes the simplex back to an earlier node.
    struct State {
        std::vector<double> reals;           // the arrays by column and by row below, in one block
        std::vector<uint32_t> basic, tight;  // by slot and by seat
        std::vector<uint32_t> attached;      // the children that still are, and perhaps some more
        SparseInverse inverse;
        double objective = 0;
        double largest_move = 0;    // since the values were last worked out afresh
        size_t updates = 0;         // since the inverse was
        bool is_stale = false;      // the inverse no longer fits the columns
        bool is_displaced = false;  // the basic columns have yet to make up for a move

        size_t bytes() const { return reals.size() * sizeof(double) + inverse.bytes(); }
    };

    Simplex(const Matrix& matrix, WorkCounter& work);
    Simplex(const Simplex&) = delete;

    // Only points that cost at most this matter, the settled part included.
    void set_cutoff(const Money& cutoff);

    // After `cut_off`, no such point is within the bounds, and an earlier state must be restored.
    Outcome solve(size_t most_steps = ~size_t{0});

    // Proves a bound from the present prices. False if no point that matters is left.
    bool prove_bound();
    // The same in doubles alone, so that the bound belongs to `price` and `reduced` exactly as they are.
    bool prove_rough_bound();
    double bound() const { return bound_; }
    // A point that matters has at most this much to spend on moving columns against their reduced costs.
    double room() const { return room_; }
    // That of a parent includes its linked children.
    const double* reduced() const { return reduced_; }

    // Not proved. After `cut_off`, how far the last step would have come.
    double objective() const { return state_.objective; }
    double cutoff() const { return inner_cutoff_; }

    const double* lower() const { return lower_; }
    const double* upper() const { return upper_; }
    double value(uint32_t j) const {
        return link_[j] == 0 ? own_[j] : own_[j] + link_[j] * own_[matrix_.parent[j]];
    }
    double price(uint32_t row) const { return price_[row]; }
    double activity(uint32_t row) const { return activity_[row]; }
    const std::vector<uint32_t>& basic() const { return state_.basic; }
    const std::vector<uint32_t>& tight() const { return state_.tight; }

    bool is_basic(uint32_t j) const { return slot_[j] != none; }
    bool is_fixed(uint32_t j) const { return lower_[j] == upper_[j]; }
    // A child can have bounds of its own only once its parent is fixed.
    bool is_attached(uint32_t j) const { return width_[j] > 0; }
    bool is_linked(uint32_t j) const { return link_[j] != 0; }
    bool can_narrow(uint32_t j) const { return !is_attached(j) || is_fixed(matrix_.parent[j]); }
    // False if that leaves the column no value.
    bool narrow(uint32_t j, double lower, double upper);

    const State& state() const { return state_; }
    void restore(const State& state);

  private:
    struct Departure {
        uint32_t slot = none, row = none;  // one of the two
        double direction = 0;              // 1 if it is below its lower limit, -1 if above its upper
        double violation = 0, score = 0;
    };
    struct Arrival {
        enum { column, row, cut_off, nothing } kind;
        uint32_t index;  // a column or a seat
        double time;
    };

    // simplex.cpp
    Outcome iterate(size_t most_steps);
    Departure choose_departure();
    void release(Departure& departure);
    void admit(uint32_t slot, const Arrival& arrival);
    void move(uint32_t j, double change);
    void flip(uint32_t j);
    void relink(uint32_t child, double link);
    void detach(uint32_t child);
    void settle(uint32_t j);

    // step.cpp
    void combine_rows(const double* weights, double* sum);
    bool aim_along_one_row();
    void aim(const Departure& departure);
    double time_of(uint32_t j) const;
    Arrival first_row() const;
    Arrival walk(double slope);
    bool is_noise(uint32_t j);
    double loss_at(uint32_t j) const;
    void pass(uint32_t j);
    void advance(double time);

    // basis.cpp
    void restart();
    bool refactor();
    void refresh_prices();
    void refresh_reduced();
    void refresh_values();
    void meet_tight_rows();
    void tighten_row(uint32_t row);
    void drop_seat(uint32_t slot, uint32_t seat);
    void gather_column(uint32_t j);
    void solve_gathered();

    // bound.cpp
    double margin_for(const double* prices) const;
    void price_columns(const double* prices, double* reduced);
    double estimate_from(const double* prices, const double* reduced) const;
    bool proves_step(double time);
    bool prove_precisely(std::vector<double> extra, bool refines);

    const std::vector<uint32_t>& attached() const { return state_.attached; }
    size_t size() const { return state_.basic.size(); }
    double limit_of(uint32_t row) const {
        return row_side_[row] < 0 ? matrix_.at_most[row] : matrix_.at_least[row];
    }

    const Matrix& matrix_;
    WorkCounter& work_;
    State state_;

    // By column, within the state.
    double *lower_, *upper_, *reduced_;
    double* own_;                                // the value, less link * parent
    double* side_;                               // 1 at the lower bound, -1 at the upper, 0 if basic or fixed
    double *width_ = nullptr, *link_ = nullptr;  // 0 unless attached to a parent; the width if linked to it
    // By row, within the state.
    double *activity_, *price_;
    double* row_side_;  // of a tight row: 1 at its lower limit, -1 at its upper, 0 if they are equal

    std::vector<double> zeros_;          // the widths and links of a program without children
    std::vector<uint32_t> slot_, seat_;  // by column and by row
    std::vector<double> rate_, trial_;   // by column; the first is how fast a reduced cost falls in a step
    std::vector<double> direction_, image_, seated_;            // by seat or slot
    std::vector<Element> gathered_;                             // a column on the tight rows, by seat
    std::vector<std::pair<double, const double*>> dense_rows_;  // with their weights
    selection::BreakpointQueue events_;
    uint32_t only_row_ = none;  // if the rates and the events are those of a single row

    Money cutoff_;
    double inner_cutoff_ = infinity, bound_ = -infinity, room_ = infinity;
};

}  // namespace coverpack::general
