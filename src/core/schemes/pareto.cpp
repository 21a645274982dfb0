#include "schemes/pareto.hpp"

#include <algorithm>
#include <new>
#include <utility>
#include <vector>

namespace coverpack::schemes {
namespace {

constexpr ptrdiff_t states_a_poll = 1 << 16;

}  // namespace

// What the lists of one run share. They reuse each other's buffers, since fresh pages take longer to
// get from the system than to fill.
class ParetoList::Family {
  public:
    Family(int64_t row, Int128 most_cost, size_t memory_limit)
        : needed(row), ceiling(most_cost), states_left_(memory_limit / sizeof(State)) {}

    Buffer take(size_t capacity) {
        for (; !spare_.empty(); spare_.pop_back()) {
            if (spare_.back().capacity >= capacity) {
                Buffer reused = std::move(spare_.back());
                spare_.pop_back();
                return reused;
            }
            states_left_ += spare_.back().capacity;
        }
        if (capacity > states_left_) throw std::bad_alloc();
        capacity = std::min(capacity + capacity / 4, states_left_);  // so that the next list fits too
        states_left_ -= capacity;
        return {std::unique_ptr<State[]>(new State[capacity]), capacity};
    }

    void give_back(Buffer buffer) { spare_.push_back(std::move(buffer)); }

    const int64_t needed;
    const Int128 ceiling;

  private:
    size_t states_left_;
    std::vector<Buffer> spare_;
};

ParetoList::ParetoList(int64_t needed, Int128 ceiling, size_t memory_limit)
    : ParetoList(std::make_shared<Family>(needed, ceiling, memory_limit), 1) {
    buffer_.states[size_++] = {0, 0};
}

ParetoList::ParetoList(std::shared_ptr<Family> family, size_t capacity)
    : family_(std::move(family)), buffer_(family_->take(capacity)) {}

ParetoList::~ParetoList() {
    if (family_) family_->give_back(std::move(buffer_));
}

ParetoList ParetoList::extended(State item, Monitor& monitor) const {
    // Covering has no use for weight beyond the demand, and packing none for states that do not fit.
    const int64_t lightest = std::min<int64_t>(family_->needed, 0),
                  heaviest = std::max<int64_t>(family_->needed, 0);
    const State* with =
        std::partition_point(begin(), end(), [&](auto& s) { return s.weight + item.weight < lightest; });
    const State* with_end =
        std::partition_point(with, end(), [&](auto& s) { return s.cost + item.cost <= family_->ceiling; });
    const State *without = begin(), *without_end = end();

    ParetoList merged(family_, size_ + (with_end - with));
    State* next = merged.buffer_.states.get();
    int64_t to_beat = INT64_MIN;
    // States arrive by rising cost, so one that is no heavier than the last is dominated.
    const auto append = [&](Int128 cost, int64_t weight) {
        if (weight <= to_beat) return;
        *next++ = {cost, weight};
        to_beat = weight;
    };
    while (with != with_end && !monitor.should_stop()) {
        for (const State* pause = with + std::min(with_end - with, states_a_poll); with != pause; ++with) {
            const Int128 cost = with->cost + item.cost;
            int64_t weight = std::min(with->weight + item.weight, heaviest);
            for (; without != without_end && without->cost < cost; ++without)
                append(without->cost, without->weight);
            if (without != without_end && without->cost == cost) weight = std::max(weight, without++->weight);
            append(cost, weight);
        }
    }
    for (; without != without_end; ++without) {
        if ((without_end - without) % states_a_poll == 0 && monitor.should_stop()) break;
        append(without->cost, without->weight);
    }
    merged.size_ = next - merged.begin();
    return merged;
}

void ParetoList::trim(double price, double limit) {
    const auto hopeless = [&](const State& s) {
        return static_cast<double>(s.cost) - price * s.weight > limit;
    };
    State* first = buffer_.states.get();
    size_ = std::remove_if(first, first + size_, hopeless) - first;
}

bool ParetoList::reaches(State state) const {
    const State* found =
        std::partition_point(begin(), end(), [&](auto& s) { return s.weight < state.weight; });
    return found != end() && found->cost <= state.cost;
}

std::optional<Match> ParetoList::sweep(const ParetoList& other, Pivot pivot, Monitor& monitor) const {
    std::optional<Match> best;
    const auto consider = [&](const State& first, const State& second, int64_t added) {
        const Int128 cost = first.cost + second.cost + pivot.unit * added;
        if (!best || cost < best->cost) best = Match{cost, first, second};
    };
    // The other list's states that leave the pivot inside its bounds form a window, which slides up as
    // this list's weight falls. The queue holds those that may yet be the window's best, best first.
    const std::unique_ptr<const State*[]> queue(new const State*[other.size_]);
    const State **head = queue.get(), **tail = head;
    const State* above = other.begin();
    for (const State* state = end(); state != begin();) {
        if ((end() - state) % states_a_poll == 0 && monitor.should_stop()) break;
        const int64_t missing = family_->needed - (--state)->weight;
        while (head != tail && (*head)->weight < missing - pivot.most) ++head;
        for (; above != other.end() && above->weight < missing - pivot.least; ++above) {
            if (above->weight < missing - pivot.most) continue;
            while (head != tail &&
                   above->cost - tail[-1]->cost <= pivot.unit * (above->weight - tail[-1]->weight)) {
                --tail;
            }
            *tail++ = above;
        }
        if (head != tail) consider(*state, **head, missing - (*head)->weight);
        if (above != other.end()) consider(*state, *above, pivot.least);
    }
    return best;
}

}  // namespace coverpack::schemes
