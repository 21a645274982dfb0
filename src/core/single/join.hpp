#pragma once

#include <optional>

#include "front.hpp"

namespace coverpack::single {

// Two states whose weights add up to z, from `least` to `most`, are completed at offset + slope * z.
template <class Cost>
struct Completion {
    int64_t least, most;
    Cost offset, slope;
};

template <class Cost>
struct Pair {
    size_t left, right;
    Cost cost;
};

// The cheapest pair of states with their completion, if any can be completed, in linear time.
// As the left weight rises, a window slides down the right front. The queue holds its future minima.
template <class Cost>
std::optional<Pair<Cost>> join(const Front<Cost>& left, const Front<Cost>& right,
                               const Completion<Cost>& completion, Buffer<size_t>& queue, Budget& budget) {
    const auto value = [&](const State<Cost>& state) {
        return state.cost + completion.slope * static_cast<Cost>(state.weight);
    };
    std::optional<Pair<Cost>> best;
    queue.prepare(right.size());
    size_t head = 0, tail = 0, next = right.size();
    for (size_t k = 0; k < left.size() && (next > 0 || head < tail); ++k) {
        const int64_t least = completion.least - left[k].weight, most = completion.most - left[k].weight;
        for (; next > 0 && right[next - 1].weight >= least; --next) {
            budget.spend(1);
            if (right[next - 1].weight > most) continue;
            const Cost entering = value(right[next - 1]);
            while (head < tail && value(right[queue[tail - 1]]) >= entering) --tail;
            queue[tail++] = next - 1;
        }
        while (head < tail && right[queue[head]].weight > most) ++head;
        budget.spend(1);
        if (head == tail) continue;
        const Cost cost = value(left[k]) + value(right[queue[head]]) + completion.offset;
        if (!best || cost < best->cost) best = {k, queue[head], cost};
    }
    return best;
}

}  // namespace coverpack::single
