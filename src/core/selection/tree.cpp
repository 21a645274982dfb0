#include "selection/tree.hpp"

#include <utility>

namespace coverpack::selection {
namespace {

constexpr double nearly_whole = 1e-7;

}  // namespace

Tree::Tree(const Core& core, const Dominance& dominance, const Incumbent& incumbent, Monitor& monitor)
    : core_(core),
      dominance_(dominance),
      incumbent_(incumbent),
      monitor_(monitor),
      relaxation_(core, monitor),
      completion_(core, monitor),
      selection_(core.size()) {
    relaxation_.save(base_);
    if (core.has_choice()) decomposition_.emplace(core, monitor);
}

// Fixes an item and all that dominance ties to it; false if one of those is fixed the other way.
bool Tree::fix(uint32_t item, bool on) {
    if (is_fixed(relaxation_.state(item))) return relaxation_.state(item) == fixed_at(on);
    relaxation_.fix(item, on);
    const auto& tied = on ? dominance_.better : dominance_.worse;
    if (tied[item].empty()) return true;
    for (pending_.assign(1, item); !pending_.empty();) {
        const uint32_t from = pending_.back();
        pending_.pop_back();
        for (const uint32_t next : tied[from]) {
            if (relaxation_.state(next) == fixed_at(!on)) return false;
            if (is_fixed(relaxation_.state(next))) continue;
            relaxation_.fix(next, on);
            pending_.push_back(next);
        }
    }
    return true;
}

bool Tree::enter(const Task& task) {
    relaxation_.restore(base_);
    for (uint32_t item = core_.size(); item-- > 0;) {
        if (task.sides[item] != 0 && !fix(item, task.sides[item] > 0)) return false;
    }
    return true;
}

// Items that dominance ties to one fixed here have even larger reduced costs, so they need no following.
bool Tree::fix_by_reduced_cost() {
    const double spare = (cutoff_ - relaxation_.bound()) * (1 + 1e-9);
    bool unchanged = true;
    for (size_t position = relaxation_.free_count(); position-- > 0;) {
        const double reduced = relaxation_.reduced_at(position);
        if (!(std::abs(reduced) > spare)) continue;
        const uint32_t item = relaxation_.item_at(position);
        unchanged &= relaxation_.state(item) == (reduced < 0 ? State::on : State::off);
        relaxation_.fix(item, reduced < 0);
    }
    return unchanged;
}

std::optional<Tree::Choice> Tree::choose_fractional() const {
    std::optional<Choice> choice;
    double best = -1;
    for (size_t slot = 0; slot < relaxation_.fractional_count(); ++slot) {
        const double fraction = relaxation_.fraction(slot), distance = std::min(fraction, 1 - fraction);
        if (distance < nearly_whole) continue;
        // The dual function rises about this fast on both sides.
        const double score = fraction * (1 - fraction) * relaxation_.stiffness(slot);
        if (score > best) best = score, choice = {relaxation_.fractional_item(slot), fraction > 0.5};
    }
    return choice;
}

Tree::Choice Tree::choose_any() const {
    size_t best = 0;
    for (size_t position = 1; position < relaxation_.free_count(); ++position) {
        if (std::abs(relaxation_.reduced_at(position)) > std::abs(relaxation_.reduced_at(best)))
            best = position;
    }
    return {relaxation_.item_at(best), relaxation_.reduced_at(best) < 0};
}

std::optional<Tree::Choice> Tree::choose_disputed() const {
    std::optional<Choice> choice;
    double best = 0;
    for (size_t position = 0; position < relaxation_.free_count(); ++position) {
        const uint32_t item = relaxation_.item_at(position);
        if (decomposition_->dispute(item) > best) best = decomposition_->dispute(item), choice = {item, true};
    }
    return choice;
}

void Tree::select_hired() {
    for (uint32_t item = 0; item < core_.size(); ++item) {
        const State state = relaxation_.state(item);
        selection_[item] = is_fixed(state) ? state == State::fixed_on : decomposition_->is_hired(item);
    }
}

void Tree::select_rounded() {
    for (uint32_t item = 0; item < core_.size(); ++item) {
        selection_[item] = relaxation_.state(item) == State::on || relaxation_.state(item) == State::fixed_on;
    }
    for (size_t slot = 0; relaxation_.free_count() > 0 && slot < relaxation_.fractional_count(); ++slot) {
        selection_[relaxation_.fractional_item(slot)] = relaxation_.fraction(slot) > 0.5;
    }
}

void Tree::try_selection(size_t most_nodes) {
    if (most_nodes != Completion::no_limit && !tried_.empty() && selection_ == tried_) return;
    tried_ = selection_;
    std::optional<Candidate> found =
        completion_.complete(selection_, relaxation_.prices(), cutoff_, most_nodes);
    if (!found || (best_ && !(found->cost < best_->cost))) return;
    cutoff_ = std::min(cutoff_, core_.inner(incumbent_.cutoff_for(found->cost)));
    best_ = std::move(found);
}

// Solves the present node, and says how to split it unless it is done with.
std::optional<Tree::Choice> Tree::visit() {
    ++nodes_;
    Relaxation::Outcome outcome;
    do {
        outcome = relaxation_.solve(cutoff_);
        if (outcome == Relaxation::Outcome::cut_off) return {};
    } while (!fix_by_reduced_cost());
    bound_ = std::max(bound_, relaxation_.bound());
    const std::optional<Choice> fractional = choose_fractional();
    if (decomposition_ && relaxation_.free_count() > 0 && (style_ == Style::windows_first || !fractional)) {
        decompose();
        if (bound_ > cutoff_) return {};
        if (const std::optional<Choice> disputed = choose_disputed()) return disputed;
    }
    if (fractional) return fractional;
    select_rounded();
    try_selection(Completion::quick);
    if (bound_ > cutoff_) return {};
    if (relaxation_.free_count() > 0) return choose_any();
    try_selection(Completion::no_limit);
    return {};
}

void Tree::decompose() {
    bound_ = std::max(bound_, decomposition_->bound(relaxation_, cutoff_));
    if (bound_ > cutoff_) return;
    select_hired();
    try_selection(Completion::quick);
}

Task Tree::present_task(double bound) const {
    Task task{std::vector<int8_t>(core_.size()), bound};
    for (uint32_t item = 0; item < core_.size(); ++item) {
        task.sides[item] =
            (relaxation_.state(item) == State::fixed_on) - (relaxation_.state(item) == State::fixed_off);
    }
    return task;
}

// Goes down one side, and keeps the other for later. False if that side is empty.
bool Tree::descend(Choice choice) {
    if (depth_ == forks_.size()) forks_.emplace_back();
    Fork& fork = forks_[depth_++];
    relaxation_.save(fork.snapshot);
    fork.other = {choice.item, !choice.on};
    fork.bound = bound_;
    return fix(choice.item, choice.on);
}

// Moves to the deepest side still to be tried. False if there is none.
bool Tree::backtrack() {
    while (depth_ > 0) {
        const Fork& fork = forks_[--depth_];
        if (fork.bound > cutoff_) continue;
        relaxation_.restore(fork.snapshot);
        bound_ = fork.bound;
        if (fix(fork.other.item, fork.other.on)) return true;
    }
    return false;
}

Harvest Tree::search(const Task& task, Style style, double cutoff, size_t most_work) {
    cutoff_ = core_.inner(cutoff);
    best_.reset();
    tried_.clear();
    bound_ = -infinity;
    style_ = style;
    const size_t start = work();
    bool open = enter(task);
    while (open && work() - start < most_work && !((work() - start) % 8 == 0 && monitor_.should_stop())) {
        const std::optional<Choice> choice = visit();
        if (monitor_.stopped()) break;
        open = (choice && descend(*choice)) || backtrack();
    }
    Harvest harvest{std::move(best_), {}, work() - start + 1};
    for (; open; open = backtrack())
        harvest.left.push_back(present_task(std::max(task.bound, core_.outer(bound_))));
    std::reverse(harvest.left.begin(), harvest.left.end());
    return harvest;
}

}  // namespace coverpack::selection
