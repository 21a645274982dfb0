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

// A state of the right front that waits in the queue, with its cost less the leg's for its weight.
template <class Cost>
struct Partner {
    int64_t weight;
    Cost value;
    size_t index;
};

template <class Cost>
std::optional<Match<Cost>> join(const ParetoStates<Cost>& left, const ParetoStates<Cost>& right,
                                const Leg<Cost> leg, int64_t aim, Buffer<Partner<Cost>>& queue,
                                WorkCounter& effort) {
    constexpr size_t stride = 1 << 12;  // states between two counts of work
    const auto value = [&](const State<Cost>& state) { return state.cost - leg.slope * state.weight; };
    Match<Cost> best{0, 0, 0, prohibitive<Cost>};
    queue.prepare(right.size());
    Partner<Cost>*head = queue.data(), *tail = head;
    const State<Cost>*lefts = &left[0], *rights = &right[0];
    size_t k = 0, next = right.size();
    for (const size_t size = left.size(); k < size && (next > 0 || head < tail); ++k) {
        const int64_t lacking = aim - lefts[k].weight, least = lacking - leg.to, most = lacking - leg.from;
        for (; next > 0 && rights[next - 1].weight >= least; --next) {
            if (next % stride == 0) effort.spend(stride);
            if (rights[next - 1].weight > most) continue;
            const Cost entering = value(rights[next - 1]);
            while (head < tail && tail[-1].value >= entering) --tail;
            *tail++ = {rights[next - 1].weight, entering, next - 1};
        }
        while (head < tail && head->weight > most) ++head;
        if (k % stride == stride - 1) effort.spend(stride);
        if (head == tail) continue;
        const Cost cost = value(lefts[k]) + head->value;
        if (cost < best.cost) best = {k, head->index, lacking - head->weight, cost};
    }
    effort.spend(k % stride + (right.size() - next) % stride);
    if (best.cost == prohibitive<Cost>) return std::nullopt;
    best.cost += leg.offset + leg.slope * aim;
    return best;
}

}  // namespace coverpack::knapsack
