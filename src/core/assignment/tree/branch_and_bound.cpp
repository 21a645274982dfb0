#include "assignment/tree/branch_and_bound.hpp"

#include <numeric>

#include "base/statistics.hpp"

namespace coverpack::assignment {
namespace {

constexpr int most_passes = 20;

// The tables take a quarter of the memory at most, and each is quick enough for the time limit.
size_t most_states(size_t memory) { return std::min<size_t>(memory / 200, 1 << 24); }

}  // namespace

BranchAndBound::BranchAndBound(std::shared_ptr<const CellCore> core, double target, size_t memory)
    : core_(std::move(core)),
      target_(target),
      memory_(memory),
      states_(core_->cells.size(), State::open),
      relaxation_(*core_),
      bundle_(*core_) {}

BranchAndBound::BranchAndBound(CellCore core, double target, const WarmStart& warm, size_t memory,
                               WorkCounter& effort)
    : BranchAndBound(std::make_shared<CellCore>(std::move(core)), target, memory) {
    if (core_->bound > target) return;
    const std::vector<double> allowances(core_->dimensions.size(), core_->allowance(target));
    const Orders orders = std::make_shared<std::vector<LayerOrder>>(
        order_layers(*core_, states_, bundle_.centre, allowances, effort));
    pending_.push_back({0, {}, core_->bound, orders, true, {}});
    for (size_t i = 0; i < core_->items.size(); ++i) {
        if (const double known = warm.prices[core_->items[i].origin]; !std::isnan(known))
            bundle_.centre[i] = known;
    }
}

double BranchAndBound::bound() const {
    double least = infinity;
    for (const Node& node : pending_) least = std::min(least, node.bound);
    return least;
}

void BranchAndBound::save(WarmStart& warm) const {
    for (size_t i = 0; i < core_->items.size(); ++i) warm.prices[core_->items[i].origin] = bundle_.centre[i];
    if (finished()) return;
    for (Index k = 0; k < core_->cells.size(); ++k)
        warm.blended[core_->cells[k].origin] = bundle_.usage(*core_, k) > 0;
}

size_t BranchAndBound::make_room(size_t wanted) {
    const size_t states = 2 * relaxation_.size();
    const auto enough = [&](size_t memory) {
        return memory >= Model::least_memory && fits(*core_, memory) && states <= most_states(memory);
    };
    size_t count = wanted;
    while (count > 1 && !enough(memory_ / count)) --count;
    memory_ /= count;
    return count;
}

std::optional<BranchAndBound> BranchAndBound::split() {
    if (pending_.size() < 2) return {};
    BranchAndBound other(core_, target_, memory_);
    other.states_ = states_;
    other.trail_ = trail_;
    other.bundle_ = bundle_;
    other.pending_.push_back(std::move(pending_.front()));
    pending_.erase(pending_.begin());
    return other;
}

void BranchAndBound::run(Incumbent& incumbent, WorkCounter& effort, uint64_t work) {
    const uint64_t until = effort.spent() + work;
    while (!pending_.empty() && effort.spent() < until && !incumbent.closed()) {
        Node node = std::move(pending_.back());
        pending_.pop_back();
        if (node.bound <= threshold(incumbent)) visit(std::move(node), incumbent, effort);
    }
}

void BranchAndBound::visit(Node node, Incumbent& incumbent, WorkCounter& effort) {
    COVERPACK_ASSERT(node.inherited <= trail_.size());
    ++effort.monitor().statistics().nodes;
    for (; trail_.size() > node.inherited; trail_.pop_back()) states_[trail_.back()] = State::open;
    if (node.bundle) {
        bundle_ = std::move(*node.bundle);
    } else if (!node.follows_parent) {
        bundle_.forget();
    }
    if (node.branch) fix(*node.branch);
    if (!tighten(node, incumbent, effort)) return;
    const Fixing first = choose_branch();
    pending_.push_back({trail_.size(), Fixing{first.cell, !first.on}, node.bound, node.orders, false, {}});
    if (pending_.size() * bundle_.bytes() < memory_ / 8) pending_.back().bundle = bundle_;
    pending_.push_back({trail_.size(), first, node.bound, node.orders, true, {}});
}

// Raises the node's bound and fixes cells, while that gets somewhere. Returns whether it has to branch.
bool BranchAndBound::tighten(Node& node, Incumbent& incumbent, WorkCounter& effort) {
    const bool root = !node.branch;
    const Settings& settings = effort.monitor().settings();
    if (!relaxation_.build(*node.orders, states_, most_states(memory_), effort)) return false;
    for (int pass = 0;; ++pass) {
        // The root's tables are wide until they have been narrowed once, so it takes no step before that.
        const size_t steps = !root ? settings.bundle_steps : pass > 0 ? settings.root_bundle_steps : 0;
        const double before = node.bound;
        node.bound = std::max(before, ascend(steps, root, incumbent, effort));
        if (node.bound > threshold(incumbent) || relaxation_.open_cells() == 0) return false;

        const size_t was_open = states_.size() - trail_.size();
        if (!relaxation_.find_fixings(threshold(incumbent), states_, fixings_, effort)) return false;
        if (!std::all_of(fixings_.begin(), fixings_.end(), [&](Fixing fixing) { return fix(fixing); }))
            return false;
        const size_t open = states_.size() - trail_.size();

        const bool stalled =
            4 * open > 3 * was_open && node.bound - before <= threshold(incumbent) - node.bound;
        const bool realigned = realign(node, incumbent, effort);
        if (open > 0 && steps > 0 && (stalled || pass >= most_passes)) return true;
        const bool outgrown = realigned || 4 * open < 3 * relaxation_.open_cells();
        if (outgrown && !relaxation_.build(*node.orders, states_, most_states(memory_), effort)) return false;
    }
}

// Lines the cells up afresh at the best prices, if that shrinks the allowances, and so the tables, by much.
bool BranchAndBound::realign(Node& node, const Incumbent& incumbent, WorkCounter& effort) {
    const std::vector<double> allowances = relaxation_.allowances(threshold(incumbent), states_);
    double before = 0;
    for (const LayerOrder& order : *node.orders) before += order.allowance;
    if (std::accumulate(allowances.begin(), allowances.end(), 0.0) >= 0.8 * before) return false;
    node.orders = std::make_shared<std::vector<LayerOrder>>(
        order_layers(*core_, states_, bundle_.centre, allowances, effort));
    return true;
}

double BranchAndBound::evaluate(Incumbent& incumbent, WorkCounter& effort) {
    const double bound = relaxation_.evaluate(effort);
    if (bound > threshold(incumbent)) return bound;
    if (relaxation_.keeps_limits()) core_->offer(relaxation_.on(), incumbent, effort);
    bundle_.learn(relaxation_);
    return bound;
}

// Takes steps of the bundle method, and fewer once they promise little: beside what pruning needs, or if
// `patient` beside nothing. Leaves the relaxation evaluated at the best prices, and returns their bound.
double BranchAndBound::ascend(size_t steps, bool patient, Incumbent& incumbent, WorkCounter& effort) {
    relaxation_.prices = bundle_.centre;
    double best = evaluate(incumbent, effort);
    bundle_.centre = relaxation_.prices;
    bool at_best = true;
    for (size_t step = 0; step < steps && best <= threshold(incumbent) && relaxation_.violation() > 0;
         ++step) {
        if (step == 0 && !starts(Method::bundle_method, effort.monitor())) break;
        const double missing = threshold(incumbent) - best;
        if (bundle_.stride == 0) {
            const double hope = std::min(missing, std::abs(best) / 100) + (best - core_->bound) / 10;
            bundle_.stride = 2 * hope / relaxation_.violation();
        }
        // A shorter stride would be lost in the rounding of the prices.
        bundle_.stride =
            std::max(bundle_.stride, 1e-7 * std::abs(best) / static_cast<double>(core_->model->n) + 1e-100);
        const double promised = master_.propose(bundle_, relaxation_, effort) - best;
        if (step >= 2 && promised < (patient ? 0.001 : 0.6) * missing) break;
        const double bound = evaluate(incumbent, effort);
        bundle_.adapt_stride(bound - best, promised);
        at_best = bound > best;
        if (at_best) best = bound, bundle_.centre = relaxation_.prices;
    }
    relaxation_.prices = bundle_.centre;
    return at_best || best > threshold(incumbent) ? best : evaluate(incumbent, effort);
}

// A large cell on which the blend of patterns is undecided, in the state that the blend leans to.
Fixing BranchAndBound::choose_branch() const {
    Fixing branch{};
    double best = -1;
    for (Index k = 0; k < states_.size(); ++k) {
        if (states_[k] != State::open) continue;
        const double usage = bundle_.usage(*core_, k), doubt = usage * (1 - usage) + 0.001;
        const double score = doubt * (1 + 2 * usage) * static_cast<double>(core_->cells[k].size + 1);
        if (score > best) best = score, branch = {k, usage > 0.5};
    }
    return branch;
}

void BranchAndBound::set(Fixing fixing) {
    COVERPACK_ASSERT(states_[fixing.cell] == State::open);
    states_[fixing.cell] = fixing.on ? State::on : State::off;
    trail_.push_back(fixing.cell);
    relaxation_.fix(fixing);
    bundle_.fix(*core_, fixing);
}

// Fixes a cell, and its item's other cells if that leaves them no choice. False if it is fixed the other way.
bool BranchAndBound::fix(Fixing fixing) {
    if (states_[fixing.cell] != State::open) return (states_[fixing.cell] == State::on) == fixing.on;
    set(fixing);
    const CellCore::Item& item = core_->items[core_->cells[fixing.cell].item];
    const auto first = states_.begin() + item.first, last = states_.begin() + item.last;
    const auto on = std::count(first, last, State::on), open = std::count(first, last, State::open);
    if (on < item.limits.most && on + open > item.limits.least) return true;
    for (Index k = item.first; k < item.last; ++k) {
        if (states_[k] == State::open) set({k, on < item.limits.most});
    }
    return true;
}

}  // namespace coverpack::assignment
