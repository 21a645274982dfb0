#include "selection/tree/branch_and_bound.hpp"

#include <utility>

#include "base/statistics.hpp"

namespace coverpack::selection {
namespace {

constexpr double nearly_whole = 1e-7;

}  // namespace

BranchAndBound::BranchAndBound(const Core& core, const Dominance& dominance, const Context& context)
    : core_(core),
      dominance_(dominance),
      lp_(core, context.monitor),
      evaluation_(core, context),
      selection_(core.size()),
      fixes_by_reduced_cost_(starts(Method::reduced_cost_fixing, context.monitor)),
      splits_giants_(core.has_giants() && context.monitor.settings().allows(Method::giant_branching)) {
    lp_.save(base_);
    if (core.has_choice() && starts(Method::decomposition, context.monitor))
        decomposition_.emplace(core, work_);
}

// Fixes an item and all that dominance ties to it; false if one of those is fixed the other way.
bool BranchAndBound::fix(uint32_t item, bool on) {
    if (is_fixed(lp_.state(item))) return lp_.state(item) == fixed_at(on);
    lp_.fix(item, on);
    const auto& tied = on ? dominance_.better : dominance_.worse;
    if (tied[item].empty()) return true;
    for (pending_.assign(1, item); !pending_.empty();) {
        const uint32_t from = pending_.back();
        pending_.pop_back();
        for (const uint32_t next : tied[from]) {
            if (lp_.state(next) == fixed_at(!on)) return false;
            if (is_fixed(lp_.state(next))) continue;
            lp_.fix(next, on);
            pending_.push_back(next);
        }
    }
    return true;
}

bool BranchAndBound::enter(const Subtree& subtree) {
    COVERPACK_ASSERT(depth_ == 0);
    lp_.restore(base_);
    for (uint32_t item = core_.size(); item-- > 0;) {
        if (subtree.sides[item] != 0 && !fix(item, subtree.sides[item] > 0)) return false;
    }
    return true;
}

// Items that dominance ties to one fixed here have even larger reduced costs, so they need no following.
bool BranchAndBound::fix_by_reduced_cost() {
    const double spare = safe::upper(cutoff() - lp_.bound(), lp_.operations());
    bool unchanged = true;
    for (size_t position = lp_.free_count(); position-- > 0;) {
        const double reduced = lp_.reduced_at(position);
        if (!(std::abs(reduced) > spare)) continue;
        const uint32_t item = lp_.item_at(position);
        unchanged &= lp_.state(item) == (reduced < 0 ? State::on : State::off);
        lp_.fix(item, reduced < 0);
    }
    return unchanged;
}

std::optional<BranchAndBound::Choice> BranchAndBound::choose_fractional() const {
    std::optional<Choice> choice;
    double best = -1;
    for (size_t slot = 0; slot < lp_.fractional_count(); ++slot) {
        const double fraction = lp_.fraction(slot), distance = std::min(fraction, 1 - fraction);
        if (distance < nearly_whole) continue;
        // The dual function rises about this fast on both sides.
        const double score = fraction * (1 - fraction) * lp_.stiffness(slot);
        if (score > best) best = score, choice = {lp_.fractional_item(slot), fraction > 0.5, score};
    }
    return choice;
}

BranchAndBound::Choice BranchAndBound::choose_any() const {
    size_t best = 0;
    for (size_t position = 1; position < lp_.free_count(); ++position) {
        if (std::abs(lp_.reduced_at(position)) > std::abs(lp_.reduced_at(best))) best = position;
    }
    return {lp_.item_at(best), lp_.reduced_at(best) < 0};
}

std::optional<BranchAndBound::Choice> BranchAndBound::choose_disputed() const {
    std::optional<Choice> choice;
    double best = 0;
    for (size_t position = 0; position < lp_.free_count(); ++position) {
        const uint32_t item = lp_.item_at(position);
        if (decomposition_->dispute(item) > best) best = decomposition_->dispute(item), choice = {item, true};
    }
    return choice;
}

void BranchAndBound::select_hired() {
    for (uint32_t item = 0; item < core_.size(); ++item) {
        const State state = lp_.state(item);
        selection_[item] = is_fixed(state) ? state == State::fixed_on : decomposition_->is_hired(item);
    }
}

void BranchAndBound::select_rounded() {
    for (uint32_t item = 0; item < core_.size(); ++item) {
        selection_[item] = lp_.state(item) == State::on || lp_.state(item) == State::fixed_on;
    }
    for (size_t slot = 0; lp_.free_count() > 0 && slot < lp_.fractional_count(); ++slot) {
        selection_[lp_.fractional_item(slot)] = lp_.fraction(slot) > 0.5;
    }
}

void BranchAndBound::try_selection(size_t most_nodes) {
    if (most_nodes != Evaluation::no_limit && !tried_.empty() && selection_ == tried_) return;
    tried_ = selection_;
    evaluation_.consider(selection_, lp_.prices(), most_nodes);
}

// Solves the present node, and says which item to branch on, unless it is done with or has left a `split_`.
std::optional<BranchAndBound::Choice> BranchAndBound::visit() {
    do {
        if (lp_.solve(cutoff()) == CoreLp::Outcome::cut_off) return {};
    } while (fixes_by_reduced_cost_ && !fix_by_reduced_cost());
    bound_ = std::max(bound_, lp_.bound());
    const std::optional<Choice> fractional = choose_fractional();
    const std::optional<WindowSplit> split = splits_giants_ ? choose_window_split(core_, lp_) : std::nullopt;
    if (split && (!fractional || split->score > fractional->score)) {
        const uint32_t owner = core_.rows[split->nearer.row].cells[split->nearer.cell].owner;
        if (!is_fixed(lp_.state(owner))) return Choice{owner, true};
        work_.monitor().statistics().ran(Method::giant_branching);
        split_ = split;
        return {};
    }
    if (fractional) return fractional;
    if (decomposition_ && lp_.free_count() > 0) {
        bound_ = std::max(bound_, decomposition_->bound(lp_, cutoff()));
        if (bound_ <= cutoff()) select_hired(), try_selection(Evaluation::quick);
        if (bound_ > cutoff()) return {};
        if (const std::optional<Choice> disputed = choose_disputed()) return disputed;
    }
    select_rounded();
    try_selection(Evaluation::quick);
    if (bound_ > cutoff()) return {};
    if (lp_.free_count() > 0) return choose_any();
    try_selection(Evaluation::no_limit);
    return {};
}

Subtree BranchAndBound::present_subtree(const Subtree& root) const {
    Subtree subtree{std::vector<int8_t>(core_.size()), std::max(root.bound, core_.outer(bound_)),
                    root.narrowings};
    for (uint32_t item = 0; item < core_.size(); ++item) {
        subtree.sides[item] = (lp_.state(item) == State::fixed_on) - (lp_.state(item) == State::fixed_off);
    }
    return subtree;
}

// Goes down one side, and keeps the other for later. False if that side is empty.
bool BranchAndBound::descend(Choice choice) {
    if (depth_ == forks_.size()) forks_.emplace_back();
    Fork& fork = forks_[depth_++];
    lp_.save(fork.snapshot);
    fork.other = {choice.item, !choice.on};
    fork.bound = bound_;
    return fix(choice.item, choice.on);
}

// Moves to the deepest side still to be tried. False if there is none.
bool BranchAndBound::backtrack() {
    while (depth_ > 0) {
        const Fork& fork = forks_[--depth_];
        if (fork.bound > cutoff()) continue;
        lp_.restore(fork.snapshot);
        bound_ = fork.bound;
        if (fix(fork.other.item, fork.other.on)) return true;
    }
    return false;
}

SubtreeResult BranchAndBound::search(const Subtree& subtree, double cutoff, size_t most_work) {
    evaluation_.start(cutoff);
    tried_.clear();
    bound_ = -infinity;
    const size_t start = work_.spent();
    size_t nodes = 0;
    bool open = enter(subtree);
    for (; open && work_.spent() - start < most_work && work_.proceed(1); ++nodes) {
        const std::optional<Choice> choice = visit();
        if (work_.monitor().stopped() || split_) break;
        open = (choice && descend(*choice)) || backtrack();
    }
    work_.monitor().statistics().nodes += nodes + split_.has_value();
    SubtreeResult result{evaluation_.take_best(), {}, work_.spent() - start + 1};
    if (const std::optional<WindowSplit> split = std::exchange(split_, {})) {
        for (const Narrowing& half : {split->nearer, split->farther})
            result.left.emplace_back(present_subtree(subtree)).narrowings.push_back(half);
        open = backtrack();
    }
    for (; open; open = backtrack()) result.left.push_back(present_subtree(subtree));
    std::reverse(result.left.begin(), result.left.end());
    return result;
}

}  // namespace coverpack::selection
