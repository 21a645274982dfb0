#include "supplier/bounds/knapsack.hpp"

#include "base/safe.hpp"

namespace coverpack::supplier {

void Knapsack::charge(double multiplier) {
    for (Run& run : runs)
        run.cost.base += multiplier * run.load.base, run.cost.slope += multiplier * run.load.slope;
}

double Knapsack::pick_cheapest() {
    double total = 0;
    for (Group& group : groups) {
        double least = infinity;
        for (const uint32_t r : group.runs) {
            const Run& run = runs[r];
            const double steps = run.cost.slope < 0 ? run.to : run.from, cost = run.cost.at(steps);
            if (cost < least) least = cost, group.picked = r, group.steps = steps;
        }
        total += least;
    }
    return total;
}

double Knapsack::picked_cost() const {
    double total = 0;
    for (const Group& group : groups) total += cost_of(group);
    return total;
}

double Knapsack::picked_load() const {
    double total = 0;
    for (const Group& group : groups) total += load_of(group);
    return total;
}

double Knapsack::bound_at(double multiplier, double limit) const {
    double total = -multiplier * limit;
    for (const Group& group : groups) {
        double least = infinity;
        for (const uint32_t r : group.runs) {
            const Run& run = runs[r];
            const Affine net{run.cost.base + multiplier * run.load.base,
                             run.cost.slope + multiplier * run.load.slope};
            least = std::min({least, net.at(run.from), net.at(run.to)});
        }
        total += least;
    }
    return total;
}

// Walks a group's lower hull towards less load.
void Knapsack::list_moves(uint32_t index) {
    const Group& group = groups[index];
    const Run& picked = runs[group.picked];
    double load = load_of(group), cost = cost_of(group), last_ratio = -infinity;
    if (group.runs.size() == 1) {
        const double steps = picked.from + picked.to - group.steps, relief = load - picked.load.at(steps);
        if (relief > 0)
            moves_.push_back({-picked.cost.slope / picked.load.slope, relief, index, group.picked, steps});
        return;
    }
    for (;;) {
        Move move{infinity, 0, index, 0, 0};
        for (const uint32_t r : group.runs) {
            for (const double steps : {runs[r].from, runs[r].to}) {
                const double relief = load - runs[r].load.at(steps);
                const double ratio = relief > 0 ? (runs[r].cost.at(steps) - cost) / relief : infinity;
                if (ratio < move.ratio) move = {ratio, relief, index, r, steps};
            }
        }
        if (move.relief == 0) return;
        // Whatever the rounding, a group's moves have to sort in the order in which they are made.
        last_ratio = move.ratio = move.ratio > last_ratio ? move.ratio : safe::above(last_ratio);
        moves_.push_back(move);
        load -= move.relief, cost = runs[move.run].cost.at(move.steps);
    }
}

// Finds the move that ends the excess when they are made by rising ratio, as in quickselect. It puts the
// earlier ones before it, and takes their relief off the excess. Null if all together do not suffice.
Knapsack::Move* Knapsack::find_break(double& excess) {
    for (Move *first = moves_.data(), *stop = first + moves_.size(); first != stop;) {
        std::swap(first[(stop - first) / 2], stop[-1]);
        const double pivot = stop[-1].ratio;
        Move* middle = first;
        double relief = 0;
        for (Move* move = first; move != stop - 1; ++move) {
            const Move held = *move;
            const bool is_earlier =
                (held.ratio < pivot) | ((held.ratio == pivot) & (held.group < stop[-1].group));
            *move = *middle, *middle = held;
            middle += is_earlier, relief += is_earlier * held.relief;
        }
        std::swap(*middle, stop[-1]);
        if (relief >= excess) {
            stop = middle;
        } else {
            excess -= relief;
            if (middle->relief >= excess) return middle;
            excess -= middle->relief, first = middle + 1;
        }
    }
    return nullptr;
}

double Knapsack::relax(double limit) {
    double excess = picked_load() - limit;
    if (excess <= 0) return 0;
    moves_.clear();
    for (uint32_t g = 0; g < groups.size(); ++g) list_moves(g);
    const Move* last = find_break(excess);
    if (!last) return infinity;
    for (const Move* move = moves_.data(); move != last; ++move) {
        Group& group = groups[move->group];
        if (group.runs.size() == 1 || runs[move->run].load.at(move->steps) < load_of(group))
            group.picked = move->run, group.steps = move->steps;
    }
    Group& broken = groups[last->group];
    broken.steps = round_break(broken, *last, excess), broken.picked = last->run;
    return std::max(0.0, last->ratio);
}

// Within a run, the last move need only go far enough.
double Knapsack::round_break(const Group& group, const Move& move, double excess) const {
    if (move.run != group.picked) return move.steps;
    const double slope = runs[move.run].load.slope;
    return group.steps - std::copysign(std::ceil(excess / std::abs(slope)), slope);
}

}  // namespace coverpack::supplier
