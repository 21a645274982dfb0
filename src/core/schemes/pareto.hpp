// The subsets of some items that no other subset beats, by rising cost and weight (Nemhauser and Ullmann,
// 1969). These are the entries at which a row of Algorithm 3's table M changes. Unlike
// knapsack/pareto_states.hpp it keeps no trail and no bound: the scheme's guarantee rests on a list's length
// alone.
#pragma once

#include <memory>
#include <optional>

#include "base/money.hpp"
#include "base/monitor.hpp"

namespace coverpack::schemes {

// Less cost and more weight are better. Packing negates both.
struct [[gnu::packed, gnu::aligned(8)]] State {
    Int128 cost;
    int64_t weight;
};

// The one item that may lie between its bounds: it adds a weight in [least, most], at `unit` for each.
struct Pivot {
    int64_t least, most;
    Int128 unit;
};

struct Match {
    Int128 cost;
    State first, second;
};

class ParetoList {
  public:
    // The list of no items, for the row: weight >= `needed`. It and the lists made from it drop states
    // above `ceiling`, and throw std::bad_alloc rather than hold more than `memory_limit` bytes together.
    ParetoList(int64_t needed, Int128 ceiling, size_t memory_limit);
    ParetoList(ParetoList&&) = default;
    ~ParetoList();

    // The list with one more item to choose from.
    ParetoList extended(State item, Monitor& monitor) const;

    // Drops the states with cost - price * weight > limit.
    void trim(double price, double limit);

    // Whether some state is at least as good as this one.
    bool reaches(State state) const;

    // The cheapest way to meet the row with a state of this list, one of the other, and the pivot.
    std::optional<Match> sweep(const ParetoList& other, Pivot pivot, Monitor& monitor) const;

  private:
    struct Buffer {
        std::unique_ptr<State[]> states;
        size_t capacity = 0;
    };
    class Family;

    ParetoList(std::shared_ptr<Family> family, size_t capacity);
    const State* begin() const { return buffer_.states.get(); }
    const State* end() const { return begin() + size_; }

    std::shared_ptr<Family> family_;
    Buffer buffer_;
    size_t size_ = 0;
};

}  // namespace coverpack::schemes
