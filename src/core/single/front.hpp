#pragma once

#include <array>
#include <vector>

#include "budget.hpp"
#include "money.hpp"

namespace coverpack::single {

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
    size_t bundle;
    int64_t quantity;  // that the bundle then supplies
};

// Which states are worth keeping.
struct Sieve {
    bool lighter_dominates;  // a state beats every heavier one that costs no less
    double price;            // of a unit of weight
    double allowance;        // the most that a reduced cost may be

    template <class Cost>
    double reduced(int64_t weight, Cost cost) const {
        return static_cast<double>(cost) - price * weight;
    }
};

// The moves that the bits of a trail stand for, and the page that its high half points into.
struct Legend {
    static constexpr size_t no_page = SIZE_MAX;
    std::array<size_t, 32> moves{};
    size_t used = 0, page = no_page;
};

// The trails of a front at the moment when their bits ran out.
struct Page {
    Legend legend;
    Buffer<uint64_t> trails;
};

// What the fronts of one search share.
template <class Cost>
struct Workspace {
    Workspace(const std::vector<Move<Cost>>& moves, Budget& budget)
        : moves(moves), budget(budget), merged(budget), halfway(budget) {}

    const std::vector<Move<Cost>>& moves;
    Budget& budget;
    std::vector<Page> pages;
    Buffer<State<Cost>> merged, halfway;
};

// The undominated states that some of a core's bundles can reach, by rising weight.
template <class Cost>
class Front {
  public:
    using State = single::State<Cost>;

    explicit Front(Workspace<Cost>& space) : space_(space), states_(space.budget) {
        states_.prepare(2);
        states_[0] = {0, 0, 0};
        end_at(1);
    }

    Front(const Front& other) : space_(other.space_), states_(space_.budget), legend_(other.legend_) {
        states_.prepare(other.size_ + 1);
        other.in_strides([&](size_t k) { states_[k] = other[k]; });
        end_at(other.size_);
    }

    size_t size() const { return size_; }
    const State& operator[](size_t index) const { return states_[index]; }

    // Lets each state make one of a bundle's moves, of which there are two at most.
    void extend(size_t first, size_t last, const Sieve& sieve) {
        if (first == last) return;
        if (legend_.used + (last - first) > legend_.moves.size()) turn_page();
        const State* staying = states_.data();
        size_t size = size_;
        for (size_t move = first; move < last; ++move) {
            Buffer<State>& into = move + 1 < last ? space_.halfway : space_.merged;
            into.prepare(size + size_ + 1);
            size = merge(staying, space_.moves[move], sieve, into.data());
            legend_.moves[legend_.used++] = move;
            staying = into.data();
        }
        std::swap(states_, space_.merged);
        size_ = size;
    }

    // Keeps the states that pass the test, which sees them by rising weight.
    template <class Test>
    void keep_if(Test test) {
        size_t kept = 0;
        in_strides([&](size_t k) {
            const State state = states_[k];
            states_[kept] = state;
            kept += test(state);
        });
        end_at(kept);
    }

    // Calls visit(move) for each move of a state.
    template <class Visit>
    void trace(size_t index, Visit visit) const {
        uint64_t trail = states_[index].trail;
        for (const Legend* legend = &legend_;;) {
            for (size_t bit = 0; bit < legend->used; ++bit) {
                if (trail >> bit & 1) visit(space_.moves[legend->moves[bit]]);
            }
            if (legend->page == Legend::no_page) return;
            const Page& page = space_.pages[legend->page];
            trail = page.trails[trail >> 32];
            legend = &page.legend;
        }
    }

  private:
    // Real weights stay within 2^60, so a last state of this weight stays last after any move.
    static constexpr int64_t beyond = int64_t{1} << 62;

    void end_at(size_t size) { states_[size_ = size] = {beyond, 0, 0}; }

    template <class Visit>
    void in_strides(Visit visit) const {
        for (size_t start = 0; start < size_; start += Budget::stride) {
            const size_t end = std::min(size_, start + Budget::stride);
            for (size_t k = start; k < end; ++k) visit(k);
            space_.budget.spend((end - start) / 2);
        }
    }

    void turn_page() {
        if (size_ >> 32 != 0) throw GiveUp{};
        Page page{legend_, Buffer<uint64_t>(space_.budget)};
        page.trails.prepare(size_);
        in_strides([&](size_t k) { page.trails[k] = std::exchange(states_[k].trail, uint64_t{k} << 32); });
        legend_.used = 0;
        legend_.page = space_.pages.size();
        space_.pages.push_back(std::move(page));
    }

    // Merges `staying` with this front after a move. Which comes next is a coin toss, so it does not branch.
    size_t merge(const State* staying, const Move<Cost>& move, const Sieve sieve, State* const into) const {
        const State* moving = states_.data();
        const int64_t shift = move.weight;
        const Cost added[2] = {0, move.cost};
        const uint64_t bit = uint64_t{1} << legend_.used;
        Cost cheapest = std::numeric_limits<Cost>::max();
        State* out = into;
        for (size_t steps = 1;; ++steps) {
            const int64_t stayed = staying->weight, moved = moving->weight + shift;
            const int64_t weight = std::min(stayed, moved);
            if (weight > beyond / 2 || steps == Budget::stride) {
                space_.budget.spend(std::exchange(steps, 0));
                if (weight > beyond / 2) break;
            }
            const bool moves = moved - (moving->cost + added[1] < staying->cost) < stayed;
            const State* const sources[2] = {staying, moving};
            const Cost cost = sources[moves]->cost + added[moves];
            *out = {weight, cost, sources[moves]->trail | (bit & -uint64_t{moves})};
            out += (cost < cheapest) & (sieve.reduced(weight, cost) <= sieve.allowance);
            if (sieve.lighter_dominates) cheapest = std::min(cheapest, cost);
            staying += stayed <= moved;
            moving += moved <= stayed;
        }
        *out = {beyond, 0, 0};
        return static_cast<size_t>(out - into);
    }

    Workspace<Cost>& space_;
    Buffer<State> states_;
    size_t size_ = 0;
    Legend legend_;
};

}  // namespace coverpack::single
