// The state of the LP: setting up, fixing items, and going back. The simplex is in dual_simplex.cpp.
#include "selection/bounds/core_lp.hpp"

#include <numeric>
#include <utility>

#include "selection/bounds/core_lp_steps.hpp"

namespace coverpack::selection {

CoreLp::CoreLp(const Core& core, Monitor& monitor)
    : core_(core),
      monitor_(monitor),
      rows_(core.rows.size()),
      stride_(padded(core.size() + 1)),
      free_(core.size()),
      quantity_(rows_ * stride_),
      cost_(stride_),
      reduced_(stride_),
      rate_(stride_),
      side_(stride_),
      open_(stride_),
      state_(stride_, State::fixed_on),
      item_(stride_),
      position_(stride_),
      reals_(3 * rows_),
      wholes_(4 * rows_),
      price_(&reals_[0]),
      need_(&reals_[rows_]),
      residual_(&reals_[2 * rows_]),
      cursor_(&wholes_[0]),
      row_state_(&wholes_[rows_]),
      basic_(&wholes_[2 * rows_]),
      tight_(&wholes_[3 * rows_]),
      inverse_(std::min(rows_, free_ + 1)),
      events_(stride_) {
    for (auto* values : {&value_, &direction_, &row_time_, &passed_, &scratch_, &image_})
        values->resize(inverse_.stride());
    std::iota(item_.begin(), item_.end(), 0);
    std::iota(position_.begin(), position_.end(), 0);
    std::copy(core.fixed.begin(), core.fixed.end(), cost_.begin());
    // The position after the items stands for all that is always on.
    for (size_t j = 0; j < rows_; ++j) {
        const Row& row = core.rows[j];
        const auto supply = [&](uint32_t owner, double quantity, double cost) {
            quantity_[j * stride_ + owner] += quantity;
            add_down(cost_[owner], cost);
        };
        for (size_t k = 0; k < row.cells.size(); ++k)
            supply(row.cells[k].owner, row.starts[k].quantity, row.starts[k].cost);
        price_[j] = core.branch->prices[j];
        for (cursor_[j] = 1; row.segments[cursor_[j]].slope <= price_[j]; ++cursor_[j]) {
            const Segment& segment = row.segments[cursor_[j]];
            supply(segment.owner, segment.width, segment.slope * segment.width);
        }
        need_[j] = residual_[j] = row.target - quantity_[j * stride_ + free_];
        huge_ |= !safe::is_exact(row.reach);
        steps_ += static_cast<double>(row.cells.size() + cursor_[j]);
    }
    fixed_cost_ = cost_[free_];
    std::fill_n(state_.begin(), free_, State::off);
    std::fill_n(side_.begin(), free_, 1);
    std::fill_n(open_.begin(), free_, 1);
    restart();
    trail_.clear();
}

// The bound rests on this. The segments of items that are fixed off may lie on either side.
bool CoreLp::prices_lie_at_cursors() const {
    for (size_t j = 0; j < rows_; ++j) {
        const Segment* ahead = &core_.rows[j].segments[cursor_[j]];
        if (price_[j] > ahead[0].slope && state(ahead[0].owner) != State::fixed_off) return false;
        if (price_[j] < ahead[-1].slope && state(ahead[-1].owner) != State::fixed_off) return false;
    }
    return true;
}

void CoreLp::swap_positions(size_t a, size_t b) {
    for (size_t j = 0; j < rows_; ++j) std::swap(quantity_[j * stride_ + a], quantity_[j * stride_ + b]);
    std::swap(cost_[a], cost_[b]);
    std::swap(reduced_[a], reduced_[b]);
    std::swap(side_[a], side_[b]);
    std::swap(state_[a], state_[b]);
    std::swap(item_[a], item_[b]);
    position_[item_[a]] = static_cast<uint32_t>(a);
    position_[item_[b]] = static_cast<uint32_t>(b);
}

void CoreLp::fix(uint32_t item, bool on) {
    const size_t position = position_[item];
    COVERPACK_ASSERT(position < free_);
    if (state_[position] == State::fractional) *std::find(basic_, basic_ + inverse_.size(), item) = vacant;
    estimate_ += (on ? reduced_[position] : 0) - std::min(reduced_[position], 0.0);
    set_state(position, fixed_at(on));
    if (on) {
        for (size_t j = 0; j < rows_; ++j) need_[j] -= quantity_[j * stride_ + position];
        add_down(fixed_cost_, cost_[position]);
        steps_ += 1;
    }
    swap_positions(position, --free_);
    open_[free_] = 0;
}

void CoreLp::save(Snapshot& snapshot) const {
    const size_t entries = inverse_.size() * inverse_.stride();
    if (snapshot.reals.size() < reals_.size() + entries) snapshot.reals.resize(reals_.size() + entries);
    std::copy_n(inverse_.row(0), entries, std::copy(reals_.begin(), reals_.end(), snapshot.reals.begin()));
    snapshot.wholes = wholes_;
    snapshot.trail = trail_.size();
    snapshot.free = free_;
    snapshot.fractional = inverse_.size();
    snapshot.fixed_cost = fixed_cost_;
    snapshot.steps = steps_;
}

void CoreLp::restore(const Snapshot& snapshot) {
    for (; trail_.size() > snapshot.trail; trail_.pop_back()) {
        const Change& change = trail_.back();
        const size_t position = position_[change.item];
        quantity_[change.row * stride_ + position] = change.quantity;
        cost_[position] = change.cost;
        state_[position] = change.state;
        side_[position] = side_of(change.state);
    }
    for (; free_ < snapshot.free; ++free_) open_[free_] = 1;
    std::copy_n(snapshot.reals.begin(), reals_.size(), reals_.begin());
    std::copy(snapshot.wholes.begin(), snapshot.wholes.end(), wholes_.begin());
    inverse_.restore(snapshot.reals.data() + reals_.size(), snapshot.fractional);
    fixed_cost_ = snapshot.fixed_cost;
    steps_ = snapshot.steps;
    stale_ = true;
}

}  // namespace coverpack::selection
