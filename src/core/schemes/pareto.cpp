#include "pareto.hpp"

#include <algorithm>
#include <new>
#include <utility>

namespace coverpack::schemes {
namespace {

constexpr ptrdiff_t states_a_poll = 1 << 16;

// Appends states, which arrive by rising cost, unless they are dominated.
class Writer {
  public:
    explicit Writer(State* first) : first_(first), next_(first) {}

    void add(Int128 cost, int64_t weight) {
        if (weight <= heaviest_) return;
        *next_++ = {cost, weight};
        heaviest_ = weight;
    }

    size_t size() const { return next_ - first_; }

  private:
    State *first_, *next_;
    int64_t heaviest_ = INT64_MIN;
};

}  // namespace

ParetoList::ParetoList(int64_t needed, Int128 ceiling, size_t memory_limit)
    : ParetoList(std::make_shared<Family>(Family{needed, ceiling, memory_limit / sizeof(State)}), 1) {
    states_[0] = {0, 0};
}

ParetoList::ParetoList(std::shared_ptr<Family> family, size_t size)
    : family_(std::move(family)), size_(size) {
    if (size <= family_->states_left)
        states_.reset(static_cast<State*>(std::malloc((size + 1) * sizeof(State))));
    if (!states_) throw std::bad_alloc();
    family_->states_left -= size;
}

ParetoList::~ParetoList() {
    if (family_) family_->states_left += size_;
}

void ParetoList::shrink(size_t size) {
    family_->states_left += std::exchange(size_, size) - size;
    State* held = states_.release();
    void* moved = std::realloc(held, (size + 1) * sizeof(State));
    states_.reset(moved ? static_cast<State*>(moved) : held);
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
    Writer writer(merged.states_.get());
    while (with != with_end && !monitor.should_stop()) {
        for (const State* pause = with + std::min(with_end - with, states_a_poll); with != pause; ++with) {
            const Int128 cost = with->cost + item.cost;
            int64_t weight = std::min(with->weight + item.weight, heaviest);
            for (; without != without_end && without->cost < cost; ++without) {
                writer.add(without->cost, without->weight);
            }
            if (without != without_end && without->cost == cost) weight = std::max(weight, without++->weight);
            writer.add(cost, weight);
        }
    }
    for (; without != without_end; ++without) {
        if ((without_end - without) % states_a_poll == 0 && monitor.should_stop()) break;
        writer.add(without->cost, without->weight);
    }
    merged.shrink(writer.size());
    return merged;
}

void ParetoList::trim(double price, double limit) {
    const auto hopeless = [&](const State& s) {
        return static_cast<double>(s.cost) - price * s.weight > limit;
    };
    shrink(std::remove_if(states_.get(), states_.get() + size_, hopeless) - begin());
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
