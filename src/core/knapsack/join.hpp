// Meeting in the middle (Horowitz and Sahni, 1974): the cheapest way for a state of each front and a leg to
// weigh `aim` together, in linear time. As the left weight rises, a window slides down the right front, and a
// queue holds the window's future minima.
#pragma once

#include "knapsack/move_table.hpp"

namespace coverpack::knapsack {

template <class Cost>
struct Match {
    size_t left, right;
    int64_t added;  // the weight that the leg adds
    Cost cost;
};

template <class Cost>
std::optional<Match<Cost>> join(const ParetoStates<Cost>& left, const ParetoStates<Cost>& right,
                                const Leg<Cost>& leg, int64_t aim, Buffer<size_t>& queue,
                                WorkCounter& effort) {
    const auto value = [&](const State<Cost>& state) { return state.cost - leg.slope * state.weight; };
    const Cost constant = leg.offset + leg.slope * aim;
    std::optional<Match<Cost>> best;
    queue.prepare(right.size());
    size_t head = 0, tail = 0, next = right.size();
    for (size_t k = 0; k < left.size() && (next > 0 || head < tail); ++k) {
        const int64_t lacking = aim - left[k].weight, least = lacking - leg.to, most = lacking - leg.from;
        for (; next > 0 && right[next - 1].weight >= least; --next) {
            effort.spend(1);
            if (right[next - 1].weight > most) continue;
            const Cost entering = value(right[next - 1]);
            while (head < tail && value(right[queue[tail - 1]]) >= entering) --tail;
            queue[tail++] = next - 1;
        }
        while (head < tail && right[queue[head]].weight > most) ++head;
        effort.spend(1);
        if (head == tail) continue;
        const State<Cost>& partner = right[queue[head]];
        const Cost cost = value(left[k]) + value(partner) + constant;
        if (!best || cost < best->cost) best = {k, queue[head], lacking - partner.weight, cost};
    }
    return best;
}

}  // namespace coverpack::knapsack
