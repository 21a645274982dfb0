#include "assignment/bounds/master_problem.hpp"

namespace coverpack::assignment {
namespace {

// Makes the weights add up to 1 again after patterns were forgotten.
void normalise(Bundle::Patterns& own) {
    double total = 0;
    for_each_bit(own.known, [&](int slot) { total += own.weight[slot]; });
    for_each_bit(own.known, [&](int slot) {
        own.weight[slot] = total > 0 ? own.weight[slot] / total : 1.0 / __builtin_popcount(own.known);
    });
}

}  // namespace

void MasterProblem::tally(Bundle& bundle, const Lagrangian& relaxation) {
    counts_.resize(bundle.centre.size());
    for (const Index i : relaxation.open_items()) {
        const Limits limits = relaxation.limits(i);
        counts_[i] = {static_cast<double>(limits.least), static_cast<double>(limits.most), 0};
    }
    disputed_.clear();
    starts_.assign(1, 0);
    for (size_t j = 0; j < bundle.patterns.size(); ++j) {
        Bundle::Patterns& own = bundle.patterns[j];
        normalise(own);
        for (const Table::Layer& layer : relaxation.layers(j)) {
            const Bundle::Slots on = bundle.holders[layer.cell] & own.known, off = own.known & ~on;
            if (on == 0) continue;
            const bool mostly_on = off == 0 || __builtin_popcount(on) > __builtin_popcount(off);
            const Disputed cell{layer.item, mostly_on ? off : on, mostly_on ? -1.0 : 1.0};
            double& blended = counts_[layer.item].blended;
            blended += mostly_on;
            for_each_bit(cell.minority, [&](int slot) { blended += cell.sign * own.weight[slot]; });
            if (off != 0) disputed_.push_back(cell);
        }
        starts_.push_back(disputed_.size());
    }
}

double MasterProblem::price(const Bundle& bundle, Index item) const {
    const auto& [least, most, blended] = counts_[item];
    return std::max(0.0, bundle.centre[item] + bundle.stride * (least - blended)) +
           std::min(0.0, bundle.centre[item] + bundle.stride * (most - blended));
}

// Moves weight from a dimension's dearest pattern to its cheapest, until the prices make them tie.
// Returns a measure of what that gained.
double MasterProblem::shift_weight(Bundle& bundle, size_t dimension, std::vector<double>& prices) {
    Bundle::Patterns& own = bundle.patterns[dimension];
    const Disputed *first = disputed_.data() + starts_[dimension],
                   *last = disputed_.data() + starts_[dimension + 1];
    auto net = own.cost;
    for (const Disputed* cell = first; cell < last; ++cell) {
        const double earned = cell->sign * prices[cell->item];
        for_each_bit(cell->minority, [&](int slot) { net[slot] -= earned; });
    }
    int best = -1, worst = -1;
    for_each_bit(own.known, [&](int slot) {
        if (best < 0 || net[slot] < net[best]) best = slot;
        if (own.weight[slot] > 0 && (worst < 0 || net[slot] > net[worst])) worst = slot;
    });
    if (worst < 0 || net[worst] <= net[best]) return 0;

    const auto change = [&](const Disputed& cell) {
        return static_cast<int>(cell.minority >> best & 1) - static_cast<int>(cell.minority >> worst & 1);
    };
    const auto distance = std::count_if(first, last, change);
    const double difference = net[worst] - net[best];
    const double moved =
        std::min(own.weight[worst], difference / (bundle.stride * static_cast<double>(distance)));
    own.weight[worst] -= moved, own.weight[best] += moved;
    own.last_used[worst] = own.last_used[best] = bundle.clock;
    for (const Disputed* cell = first; cell < last; ++cell) {
        if (change(*cell) == 0) continue;
        counts_[cell->item].blended += change(*cell) * cell->sign * moved;
        prices[cell->item] = price(bundle, cell->item);
    }
    return moved * difference;
}

double MasterProblem::propose(Bundle& bundle, Lagrangian& relaxation, WorkCounter& effort) {
    std::vector<double>& prices = relaxation.prices;
    tally(bundle, relaxation);
    for (const Index i : relaxation.open_items()) prices[i] = price(bundle, i);
    effort.spend(4 * relaxation.open_cells());

    // The weights carry over to the next step, so a few sweeps are enough.
    double most_gained = 0;
    for (int sweep = 0; sweep < 5; ++sweep) {
        double gained = 0;
        for (size_t j = 0; j < bundle.patterns.size(); ++j) gained += shift_weight(bundle, j, prices);
        effort.spend(10 * bundle.patterns.size() + 2 * disputed_.size());
        most_gained = std::max(most_gained, gained);
        if (gained <= 0.02 * most_gained) break;
    }

    double promised = relaxation.settled_cost();
    for (const Bundle::Patterns& own : bundle.patterns) {
        for_each_bit(own.known, [&](int slot) { promised += own.weight[slot] * own.cost[slot]; });
    }
    for (const Index i : relaxation.open_items()) {
        promised += prices[i] * ((prices[i] > 0 ? counts_[i].least : counts_[i].most) - counts_[i].blended);
    }
    return promised;
}

}  // namespace coverpack::assignment
