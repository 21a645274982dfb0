// The choice of a branch.
#include "general/tree/tree.hpp"

namespace coverpack::general {
namespace {

constexpr double least_fraction = 1e-6, large_effect = 1e-2 / least_fraction;
constexpr uint32_t reliable = 1;  // observations on each side
constexpr size_t most_trials = 8, steps_a_trial = 25;

}  // namespace

// The basic decisions that are not whole, or failing those, the quantities. A decision with a large effect
// can look whole and still supply some steps. Cutting quantities would then only move it a little each time,
// so none is listed until it is fixed.
void Tree::list_fractional() {
    fractional_.clear();
    bool has_decision = false, has_doubt = false;
    for (const uint32_t j : simplex_.basic()) {
        const double value = simplex_.value(j), split = std::floor(value), fraction = value - split;
        const bool is_decision = !matrix_.program.columns[j].is_quantity;
        has_doubt |= is_decision && matrix_.largest[j] > large_effect && !simplex_.is_fixed(j);
        if (value <= simplex_.lower()[j] || value >= simplex_.upper()[j]) continue;
        if (std::min(fraction, 1 - fraction) < least_fraction) continue;
        if (is_decision && !has_decision) fractional_.clear(), has_decision = true;
        if (is_decision == has_decision) fractional_.push_back({j, split, fraction, 0});
    }
    if (has_doubt && !has_decision) fractional_.clear();
}

double Tree::score_of(const Fractional& fractional) const {
    const double down = pseudo_costs_.estimate(fractional.column, false) * fractional.fraction;
    const double up = pseudo_costs_.estimate(fractional.column, true) * (1 - fractional.fraction);
    const double least = 1e-3 * (down + up) + 1e-9 * fractional.fraction * (1 - fractional.fraction);
    return std::max(down, least) * std::max(up, least);
}

// Solves both sides a little way, to learn from them. Returns a side that turns out to hold nothing.
std::optional<bool> Tree::try_both_sides(const Fractional& fractional) {
    const uint64_t started = work_.spent();
    before_trial_ = simplex_.state();
    std::optional<bool> empty;
    for (const bool up : {false, true}) {
        const Branch branch{fractional.column, fractional.split, fractional.fraction, up};
        if (!apply(branch) || simplex_.solve(steps_a_trial) == Simplex::Outcome::cut_off) empty = up;
        learn(branch, before_trial_.objective);
        simplex_.restore(before_trial_);
    }
    trial_work_ += work_.spent() - started;
    return empty;
}

// Nothing if the node's bounds have changed instead, so that it must be solved again.
std::optional<Tree::Branch> Tree::choose_branch() {
    for (Fractional& each : fractional_) {
        if (!simplex_.can_narrow(each.column)) return halve(matrix_.parent[each.column]);
        if (each.split < simplex_.lower()[each.column] || each.split >= simplex_.upper()[each.column])
            return {};
        each.score = score_of(each);
    }
    const auto is_better = [](const Fractional& a, const Fractional& b) {
        return a.score > b.score || (a.score == b.score && a.column < b.column);
    };
    const auto is_unknown = [&](const Fractional& each) {
        return pseudo_costs_.observations(each.column) < reliable;
    };
    if (fractional_.size() > 1 && 2 * trial_work_ <= work_.spent() &&
        std::any_of(fractional_.begin(), fractional_.end(), is_unknown)) {
        std::sort(fractional_.begin(), fractional_.end(), is_better);
        size_t trials = 0;
        for (Fractional& each : fractional_) {
            if (!is_unknown(each) || ++trials > most_trials) continue;
            if (const auto empty = try_both_sides(each)) return Branch{each.column, each.split, 0, *empty};
            each.score = score_of(each);
        }
    }
    const Fractional& best = *std::min_element(fractional_.begin(), fractional_.end(), is_better);
    // Cutting a wide range at the relaxation's value can go on one step at a time.
    if (depth_above_ + depth_ > 100 + 4 * matrix_.n && depth_ % 2 == 0) return halve(best.column);
    return Branch{best.column, best.split, best.fraction, best.fraction > 0.4};
}

// Cuts a column's range in two, and takes the side with its present value first.
Tree::Branch Tree::halve(uint32_t j) const {
    const double lower = simplex_.lower()[j], split = lower + std::floor((simplex_.upper()[j] - lower) / 2);
    return {j, split, 0, simplex_.value(j) > split + 0.5};
}

// For a node that looks whole and yet is not closed. The column is `none` if all are fixed.
Tree::Branch Tree::any_branch() const {
    uint32_t best = none;
    std::tuple<bool, bool, double> best_rank;
    for (uint32_t j = 0; j < matrix_.n; ++j) {
        if (simplex_.is_fixed(j) || !simplex_.can_narrow(j)) continue;
        const std::tuple rank(!matrix_.program.columns[j].is_quantity, simplex_.is_basic(j),
                              (simplex_.upper()[j] - simplex_.lower()[j]) * matrix_.largest[j]);
        if (best == none || rank > best_rank) best = j, best_rank = rank;
    }
    return best == none ? Branch{} : halve(best);
}

}  // namespace coverpack::general
