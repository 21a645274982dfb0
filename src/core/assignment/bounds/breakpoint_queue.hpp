#pragma once

#include "assignment/bounds/polytopes.hpp"

namespace coverpack::assignment {

// The moves along one line of prices, earliest first. Each takes its rate off the slope of the bound, so the
// queue keeps only those that can come before the slope is used up.
class BreakpointQueue {
  public:
    void reset(double slope) {
        moves_.clear();
        slope_ = slope, horizon_ = infinity, next_cut_ = 64;
    }

    // Before `start`. No move after one that is `final` is needed.
    void collect(const Move& move, bool final) {
        if (move.time >= horizon_) return;
        moves_.push_back(move);
        if (final) horizon_ = move.time;
        if (moves_.size() >= next_cut_) cut();
    }

    void start() { std::make_heap(moves_.begin(), moves_.end(), Later()); }
    bool empty() const { return moves_.empty(); }

    void push(const Move& move) {
        if (move.time == infinity) return;
        moves_.push_back(move);
        std::push_heap(moves_.begin(), moves_.end(), Later());
    }

    Move pop() {
        std::pop_heap(moves_.begin(), moves_.end(), Later());
        const Move move = moves_.back();
        moves_.pop_back();
        return move;
    }

  private:
    struct Later {
        bool operator()(const Move& a, const Move& b) const { return a.time > b.time; }
    };

    // Drops the later half if the earlier one is enough.
    void cut() {
        const auto middle = moves_.begin() + static_cast<ptrdiff_t>(moves_.size() / 2);
        std::nth_element(moves_.begin(), middle, moves_.end(),
                         [](auto& a, auto& b) { return a.time < b.time; });
        double rate = 0;
        for (auto move = moves_.begin(); move != middle; ++move) rate += move->rate;
        if (rate > slope_) {
            horizon_ = std::min(horizon_, middle->time);
            moves_.erase(middle + 1, moves_.end());
        }
        next_cut_ = 2 * moves_.size();
    }

    std::vector<Move> moves_;
    double slope_ = 0, horizon_ = infinity;
    size_t next_cut_ = 0;
};

}  // namespace coverpack::assignment
