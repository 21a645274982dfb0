// The states of the dynamic programme, as a list by rising weight that each decision merges with a shifted
// copy of itself (Nemhauser and Ullmann, 1969). A state goes if another beats it, or if its reduced cost
// alone passes the allowance. Each carries a trail of bits, from which its moves are read back.
#pragma once

#include <array>
#include <utility>

#include "base/assert.hpp"
#include "base/money.hpp"
#include "base/pack.hpp"
#include "base/work_counter.hpp"
#include "knapsack/buffer.hpp"

namespace coverpack::knapsack {

// A cost is a double, or else an Int128 that counts ticks of money. This one is above all that a search
// forms.
template <class Cost>
inline constexpr Cost prohibitive = infinity;
template <>
inline constexpr Int128 prohibitive<Int128> = Int128{1} << 126;

// A set of moves, by what it adds to the base.
template <class Cost>
struct State {
    int64_t weight;
    Cost cost;
    uint64_t trail;  // low half: a bit for each recent move; high half: its ancestor on the last page
};

template <class Cost>
struct Move {
    int64_t weight;
    Cost cost;
    size_t batch;
    int64_t quantity;  // that the batch then supplies
};

// Which states are worth keeping.
struct StateFilter {
    bool lighter_dominates;  // a state beats every heavier one that costs no less
    double price;            // of a unit of weight
    double allowance;        // the most that a reduced cost may be
    double tick;             // a power of two

    double reduced(int64_t weight, double cost) const { return cost - price * weight; }
    double reduced(int64_t weight, Int128 ticks) const {
        return reduced(weight, static_cast<double>(ticks) * tick);
    }
};

inline constexpr size_t no_page = SIZE_MAX;

// The moves that the bits of a trail stand for, and the page that its high half points into.
template <class Cost>
struct Legend {
    std::array<const Move<Cost>*, 32> moves{};
    size_t used = 0, page = no_page;
};

// The trails of a front at the moment when their bits ran out.
template <class Cost>
struct Page {
    Legend<Cost> legend;
    Buffer<uint64_t> trails;
};

// What the fronts of one search share.
template <class Cost>
struct Workspace {
    // Any limit leaves enough for the first core, and so for a solution.
    explicit Workspace(WorkCounter& effort)
        : effort(effort), bytes_left(std::max<size_t>(effort.monitor().memory_limit(), 1 << 18)) {}

    WorkCounter& effort;
    size_t bytes_left;
    std::vector<Page<Cost>> pages;
    Buffer<State<Cost>> merged{bytes_left};
};

// A front: the undominated states that some of a core's batches can reach.
template <class Cost>
class ParetoStates {
  public:
    using State = knapsack::State<Cost>;

    explicit ParetoStates(Workspace<Cost>& space) : space_(space), states_(space.bytes_left) {
        states_.prepare(2);
        states_[0] = {0, 0, 0};
        end_at(1);
    }

    ParetoStates(const ParetoStates& other)
        : space_(other.space_), states_(space_.bytes_left), legend_(other.legend_) {
        states_.prepare(other.size_ + 1);
        other.in_strides([&](size_t k) { states_[k] = other[k]; });
        end_at(other.size_);
    }

    size_t size() const { return size_; }
    const State& operator[](size_t index) const { return states_[index]; }

    // Replaces each state by the two that make one of these moves. Both may be the same.
    void extend(const Move<Cost>& one, const Move<Cost>& other, const StateFilter& filter) {
        if (one.weight == 0 && other.weight == 0) return;
        if (legend_.used + 2 > legend_.moves.size()) turn_page();
        space_.merged.prepare(2 * size_ + 1);
        const size_t size = merge(one, other, filter, space_.merged.data());
        std::swap(states_, space_.merged);
        end_at(size);
    }

    // Lets each state take over the cost and the trail of the cheaper ones that weigh up to `grain` more.
    void coarsen(int64_t grain) {
        if (size_ == 0) return;
        size_t last = 0;
        int64_t weight = states_[0].weight;
        in_strides([&](size_t k) {
            const State state = states_[k];
            const bool apart = state.weight - weight > grain;
            last += apart;
            weight = apart ? state.weight : weight;
            states_[last] = {weight, state.cost, state.trail};
        });
        end_at(last + 1);
    }

    // Keeps the states that pass the test, which sees them by rising weight.
    template <class Test>
    void keep_if(Test test) {
        State* out = states_.data();
        for (size_t start = 0; start < size_; start += run) {
            const State* from = &states_[start];
            const size_t count = std::min(run, size_ - start);
            uint64_t kept = 0;
            for (size_t k = 0; k < count; ++k) kept |= uint64_t{test(from[k])} << k;
            for_each_bit(kept, [&](size_t k) { *out++ = from[k]; });
            space_.effort.spend(count / 2);
        }
        end_at(static_cast<size_t>(out - states_.data()));
    }

    // Calls visit(move) for each move of a state.
    template <class Visit>
    void trace(size_t index, Visit visit) const {
        uint64_t trail = states_[index].trail;
        for (const Legend<Cost>* legend = &legend_;;) {
            for (size_t bit = 0; bit < legend->used; ++bit) {
                if (trail >> bit & 1) visit(*legend->moves[bit]);
            }
            if (legend->page == no_page) return;
            const Page<Cost>& page = space_.pages[legend->page];
            trail = page.trails[trail >> 32];
            legend = &page.legend;
        }
    }

  private:
    // Real weights stay within 2^60, so a last state of this weight stays last after any move.
    static constexpr int64_t beyond = int64_t{1} << 62;
    static constexpr size_t stride = 1 << 15;  // states between two counts of work
    // States are marked a run at a time and then copied. A store whose place hangs on a test would hold up
    // later loads.
    static constexpr size_t run = 64;

    void end_at(size_t size) { states_[size_ = size] = {beyond, 0, 0}; }

    template <class Visit>
    void in_strides(Visit visit) const {
        for (size_t start = 0; start < size_; start += stride) {
            const size_t end = std::min(size_, start + stride);
            for (size_t k = start; k < end; ++k) visit(k);
            space_.effort.spend((end - start) / 2);
        }
    }

    void turn_page() {
        if (size_ >> 32 != 0) throw GiveUp{};
        Page<Cost> page{legend_, Buffer<uint64_t>(space_.bytes_left)};
        page.trails.prepare(size_);
        in_strides([&](size_t k) { page.trails[k] = std::exchange(states_[k].trail, uint64_t{k} << 32); });
        legend_.used = 0;
        legend_.page = space_.pages.size();
        space_.pages.push_back(std::move(page));
    }

    // The bit that stands for a move in the trails. A move of no weight keeps to the base and needs none.
    uint64_t enter(const Move<Cost>& move) {
        if (move.weight == 0) return 0;
        COVERPACK_ASSERT(legend_.used < legend_.moves.size() && std::abs(move.weight) <= beyond / 4);
        legend_.moves[legend_.used] = &move;
        return uint64_t{1} << legend_.used++;
    }

    // Which move gives the next state is a coin toss, so the loop does not branch on it.
    size_t merge(const Move<Cost>& one, const Move<Cost>& other, const StateFilter filter,
                 State* const into) {
        const State shifts[2] = {{one.weight, one.cost, enter(one)},
                                 {other.weight, other.cost, enter(other)}};
        const State *left = states_.data(), *right = left;
        Cost cheapest = prohibitive<Cost>;
        const Cost floor = filter.lighter_dominates ? -prohibitive<Cost> : prohibitive<Cost>;
        State* out = into;
        for (size_t count = run; count == run;) {
            State merged[run];
            uint64_t kept = 0;
            for (count = 0; count < run; ++count) {
                const int64_t left_weight = left->weight + shifts[0].weight;
                const int64_t lead = left_weight - (right->weight + shifts[1].weight);
                const int64_t left_goes = (lead - 1) >> 63, right_goes = ~lead >> 63;  // all bits or none
                const int64_t weight = left_weight - (lead & right_goes);
                if (weight > beyond / 2) break;
                const Cost costs[2] = {left->cost + shifts[0].cost, right->cost + shifts[1].cost};
                const uint64_t trails[2] = {left->trail | shifts[0].trail, right->trail | shifts[1].trail};
                const bool side = lead + (costs[1] < costs[0]) > 0;
                const Cost cost = costs[side];
                merged[count] = {weight, cost, trails[side]};
                kept |= uint64_t((cost < cheapest) & (filter.reduced(weight, cost) <= filter.allowance))
                        << count;
                cheapest = std::min(cheapest, std::max(cost, floor));
                left -= left_goes, right -= right_goes;
            }
            for_each_bit(kept, [&](size_t k) { *out++ = merged[k]; });
            space_.effort.spend(count);
        }
        return static_cast<size_t>(out - into);
    }

    Workspace<Cost>& space_;
    Buffer<State> states_;
    size_t size_ = 0;
    Legend<Cost> legend_;
};

}  // namespace coverpack::knapsack
