#pragma once

#include <vector>

#include "lp/basis_inverse.hpp"
#include "selection/bounds/breakpoint_queue.hpp"
#include "selection/presolve/core.hpp"

namespace coverpack::selection {

enum class State : uint8_t { off, on, fractional, fixed_off, fixed_on };

inline bool is_fixed(State state) { return state >= State::fixed_off; }
inline bool supplies(State state) { return state == State::on || state == State::fixed_on; }
inline State fixed_at(bool on) { return on ? State::fixed_on : State::fixed_off; }

// The linear relaxation of a core, solved by a dual simplex on its few rows with long steps, each of which
// passes many breakpoints (the bound-flipping ratio test).
//
// A row is either pinned, with its price on the slope of one segment (the paper's pivot), or tight, with
// its price held by the fractional items. There are as many of those as tight rows. All else follows from
// the prices. The simplex only steers: `bound` is worked out afresh from the prices, and rounded down.
// Costs leave out the core's settled part.
class CoreLp {
  public:
    enum class Outcome { solved, cut_off, stalled };

    // All that `restore` needs to go back to an earlier node.
    struct Snapshot {
        std::vector<double> reals;
        std::vector<uint32_t> wholes;
        size_t trail = 0, free = 0, fractional = 0;
        double fixed_cost = 0, steps = 0;
    };

    CoreLp(const Core& core, Monitor& monitor);

    // `cut_off` means that the bound is above the cutoff. After `stalled` the bound still holds.
    Outcome solve(double cutoff);
    double bound() const { return bound_; }
    const double* prices() const { return price_; }

    void fix(uint32_t item, bool on);
    void save(Snapshot& snapshot) const;
    void restore(const Snapshot& snapshot);

    State state(uint32_t item) const { return state_[position_[item]]; }

    // The free items, by position. Fixing one moves the last into its place.
    size_t free_count() const { return free_; }
    uint32_t item_at(size_t position) const { return item_[position]; }
    // Going against its sign adds at least its size to the bound.
    double reduced_at(size_t position) const { return reduced_[position]; }
    double quantity(uint32_t item, size_t row) const { return quantity_[row * stride_ + position_[item]]; }

    // The fractional items of a solved relaxation.
    size_t fractional_count() const { return inverse_.size(); }
    uint32_t fractional_item(size_t slot) const { return basic_[slot]; }
    double fraction(size_t slot) const { return value_[slot]; }
    // How far the totals must shift, in typical items, for a fraction to move by 1; squared.
    double stiffness(size_t slot) const;

    // The row's target less what the fixed items supply, and its first segment that the price has not passed.
    double need(size_t row) const { return need_[row]; }
    size_t cursor(size_t row) const { return cursor_[row]; }
    // How much of that segment a solved relaxation takes; 0 unless the row's price is pinned to it.
    double pivot_quantity(size_t row) const { return row_state_[row] == pinned ? left_to_pivot(row) : 0; }
    bool has_exact_sums() const { return !huge_; }
    // The most roundings in a reduced cost, and in a row's term of the bound.
    double operations() const { return static_cast<double>(2 * rows_ + 8) + (huge_ ? steps_ : 0); }

  private:
    enum RowState : uint32_t { pinned, adrift, tight };  // adrift: pinned between two slopes, to start from
    static constexpr uint32_t vacant = ~uint32_t{0};     // a slot whose item has left or been fixed

    struct Change {
        uint32_t item, row;
        double quantity, cost;
        State state;
    };
    struct Departure {
        size_t slot;
        double direction, slope;
    };
    struct Arrival {
        enum { item, row, cutoff, nothing } kind;
        size_t index;  // a position or a seat
        double time;
    };

    void remember(size_t position, size_t row = 0);
    void set_state(size_t position, State state);
    void swap_positions(size_t a, size_t b);
    void cross(size_t row, const Segment& segment, double direction);
    void evaluate();
    bool prices_lie_at_cursors() const;
    void restart();

    Outcome iterate(double cutoff);
    bool choose_departure(Departure& departure);
    double left_to_pivot(size_t row) const;
    double violation_of_row(size_t row, bool& past_segment);
    Departure release_row(size_t row, double violation, bool past_segment);
    Departure release_item(size_t slot);
    void aim(const Departure& departure);
    void look_ahead(size_t seat);
    double time_of(size_t position) const;
    Arrival walk(double slope, double wanted);
    void move(double time);
    void admit(size_t slot, const Arrival& arrival);
    void pin(size_t slot, size_t seat, RowState state);

    const Core& core_;
    Monitor& monitor_;
    size_t rows_, stride_, free_;

    // By position; the free items come first.
    std::vector<double> quantity_;  // by row, then position: what the item supplies if on, at these prices
    std::vector<double> cost_, reduced_, rate_;
    std::vector<double> side_, open_;  // 1 off, -1 on, else 0; and 1 if free
    std::vector<State> state_;
    std::vector<uint32_t> item_, position_;
    std::vector<Change> trail_;

    // By row, in two blocks that a snapshot copies whole.
    std::vector<double> reals_;
    std::vector<uint32_t> wholes_;
    double* price_;
    double* need_;      // the target less what the fixed items supply
    double* residual_;  // and less what the items that are on supply
    uint32_t* cursor_;  // the first segment that the price has not passed
    uint32_t* row_state_;
    uint32_t* basic_;  // by slot, the item
    uint32_t* tight_;  // by seat, the row

    lp::BasisInverse inverse_;
    BreakpointQueue events_;
    std::vector<double> value_, direction_, row_time_, passed_, scratch_, image_;  // by slot or seat
    double fixed_cost_ = 0, bound_ = -infinity, estimate_ = 0, margin_ = 0, least_rate_ = 0;
    double steps_ = 0;     // roundings that `need_` may have taken
    bool huge_ = false;    // sums of quantities pass 2^53
    size_t next_row_ = 0;  // where the search for a violated row goes on
    bool stale_ = true, out_of_memory_ = false;
};

}  // namespace coverpack::selection
