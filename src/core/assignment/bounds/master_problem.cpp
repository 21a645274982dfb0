#include "assignment/bounds/master_problem.hpp"

#include "base/vectorised.hpp"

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
    for (const Index i : relaxation.open_items()) {
        const Limits limits = relaxation.limits(i);
        counts_[i] = {static_cast<double>(limits.least), static_cast<double>(limits.most), 0};
    }
    size_t count = 0;
    for (size_t j = 0; j < bundle.patterns.size(); ++j) {
        Bundle::Patterns& own = bundle.patterns[j];
        normalise(own);
        const size_t first = count;
        for (const Table::Layer& layer : relaxation.layers(j)) {
            const Bundle::Slots on = bundle.holders[layer.cell] & own.known;
            counts_[layer.item].blended += (on != 0) & (on == own.known);
            disputed_[count] = {layer.item, on};
            count += (on != 0) & (on != own.known);
        }
        for (size_t k = first; k < count; ++k) {
            Pack share{};
            for (size_t pack = 0; pack < Bundle::slots / lanes; ++pack)
                share += Bundle::mask(disputed_[k].holders, pack) * load(&own.weight[lanes * pack]);
            counts_[disputed_[k].item].blended += sum_of(share);
        }
        starts_[j + 1] = count;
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
    Bundle::Sums earned;
    for (const Disputed* cell = first; cell < last; ++cell) earned.add(cell->holders, prices[cell->item]);
    size_t best = 0, worst = 0;
    double least = infinity, most = -infinity;
    for_each_bit(own.known, [&](size_t slot) {
        const double net = own.cost[slot] - earned[slot], used = own.weight[slot] > 0 ? net : -infinity;
        best = net < least ? slot : best, least = std::min(least, net);
        worst = used > most ? slot : worst, most = std::max(most, used);
    });
    if (!(most > least)) return 0;

    size_t distance = 0;
    for (const Disputed* cell = first; cell < last; ++cell) {
        differing_[distance] = *cell;
        distance += (cell->holders >> best ^ cell->holders >> worst) & 1;
    }
    const double difference = most - least;
    const double moved =
        std::min(own.weight[worst], difference / (bundle.stride * static_cast<double>(distance)));
    own.weight[worst] -= moved, own.weight[best] += moved;
    own.last_used[worst] = own.last_used[best] = bundle.clock;
    for (size_t k = 0; k < distance; ++k) {
        const auto [item, holders] = differing_[k];
        counts_[item].blended += (static_cast<int>(holders >> best & 1) * 2 - 1) * moved;
        prices[item] = price(bundle, item);
    }
    return moved * difference;
}

// Returns the number of sweeps. The weights carry over to the next step, so a few are enough.
COVERPACK_VECTORISED size_t MasterProblem::descend(Bundle& bundle, Lagrangian& relaxation) {
    tally(bundle, relaxation);
    for (const Index i : relaxation.open_items()) relaxation.prices[i] = price(bundle, i);
    constexpr size_t most_sweeps = 5;
    double most_gained = 0;
    for (size_t sweep = 1;; ++sweep) {
        double gained = 0;
        for (size_t j = 0; j < bundle.patterns.size(); ++j)
            gained += shift_weight(bundle, j, relaxation.prices);
        most_gained = std::max(most_gained, gained);
        if (gained <= 0.02 * most_gained || sweep == most_sweeps) return sweep;
    }
}

double MasterProblem::propose(Bundle& bundle, Lagrangian& relaxation, WorkCounter& effort) {
    counts_.resize(bundle.centre.size()), starts_.resize(bundle.patterns.size() + 1);
    disputed_.resize(std::max(disputed_.size(), relaxation.open_cells() + 1)),
        differing_.resize(disputed_.size());
    const size_t sweeps = descend(bundle, relaxation);
    effort.spend(4 * relaxation.open_cells() + sweeps * (10 * bundle.patterns.size() + 2 * starts_.back()));

    const std::vector<double>& prices = relaxation.prices;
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
