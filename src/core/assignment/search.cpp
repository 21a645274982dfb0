#include "search.hpp"

#include <utility>

namespace coverpack::assignment {
namespace {

constexpr Index no_cell = ~Index{0};

}  // namespace

Search::Search(Core core, double target, const std::vector<double>& prices, size_t memory, Effort& effort)
    : shared_([&] {
          auto lineups = line_up(core, target, effort);
          return std::make_shared<Shared>(Shared{std::move(core), std::move(lineups)});
      }()),
      core_(&shared_->core),
      target_(target),
      memory_(memory),
      relaxation_(*core_, shared_->lineups, std::min<size_t>(memory / 64, 1 << 21)),
      states_(core_->cells.size(), State::open),
      direction_(core_->items.size()),
      usage_(core_->cells.size()),
      pseudo_(core_->cells.size()) {
    for (size_t i = 0; i < core_->items.size(); ++i) {
        if (const double known = prices[core_->items[i].origin]; !std::isnan(known))
            relaxation_.prices[i] = known;
    }
    if (core_->bound <= target)
        pending_.push_back({0, {no_cell, false}, rounded_down(core_->bound), infinity, {}});
}

double Search::bound() const {
    double least = infinity;
    for (const Node& node : pending_) least = std::min(least, node.bound);
    return least;
}

void Search::save_root_prices(std::vector<double>& prices) const {
    for (size_t i = 0; i < root_prices_.size(); ++i) prices[core_->items[i].origin] = root_prices_[i];
}

void Search::run(Incumbent& incumbent, Effort& effort, uint64_t until) {
    while (!pending_.empty() && effort.spent() < until && !incumbent.closed()) {
        Node node = std::move(pending_.back());
        pending_.pop_back();
        if (node.bound <= threshold(incumbent)) visit(std::move(node), incumbent, effort);
    }
}

void Search::visit(Node node, Incumbent& incumbent, Effort& effort) {
    ++nodes;
    for (; trail_.size() > node.trail_size; trail_.pop_back()) states_[trail_.back()] = State::open;
    if (!node.prices.empty()) relaxation_.prices.swap(node.prices);
    const bool root = node.branch.cell == no_cell;
    const double before = node.bound;
    const bool alive = (root || fix(node.branch)) && tighten(node, root, incumbent, effort);
    if (!root) {
        const double gain = (alive ? node.bound : threshold(incumbent)) - before;
        auto& p = pseudo_[node.branch.cell];
        const double moved = std::max(node.moved, 0.1);
        p[node.branch.on] += gain, p[2 + node.branch.on] += moved;
        pseudo_all_[0] += gain, pseudo_all_[1] += moved;
    }
    if (root) root_prices_ = relaxation_.prices;
    if (!alive) return;
    const Relaxation::Fixing first = choose_branch();
    const double moved = first.on ? 1 - usage_[first.cell] : usage_[first.cell];
    pending_.push_back(
        {trail_.size(), {first.cell, !first.on}, node.bound, node.reach, relaxation_.prices, 1 - moved});
    pending_.push_back({trail_.size(), first, node.bound, node.reach, {}, moved});
}

// Raises the node's bound and fixes cells. Returns whether it is left with something to branch on.
bool Search::tighten(Node& node, bool root, Incumbent& incumbent, Effort& effort) {
    if (!relaxation_.build(states_, effort)) return false;
    size_t built = relaxation_.open_cells().size(), open = built;
    for (int pass = 0;; ++pass) {
        const double before = node.bound;
        const double bound = ascend(node, root ? 30 : 10, incumbent, effort);
        node.bound = std::max(node.bound, bound);
        if (node.bound > threshold(incumbent) || open == 0) return false;
        if (!relaxation_.find_fixings(threshold(incumbent), states_, fixings_, effort)) return false;
        const size_t trail_size = trail_.size();
        for (const Relaxation::Fixing fixing : fixings_) {
            if (!fix(fixing)) return false;
        }
        const size_t fixed = trail_.size() - trail_size;
        open -= fixed;
        if (open > 0 && fixed <= 0.1 * open &&
            node.bound - before <= 0.5 * (threshold(incumbent) - node.bound))
            return true;
        if (open > 0 && pass >= 20) return true;
        if (open < 0.75 * built) {
            if (!relaxation_.build(states_, effort)) return false;
            built = open;
        }
    }
}

// Deflected subgradient steps. Leaves the relaxation evaluated at the best prices, and returns their bound.
double Search::ascend(Node& node, int steps, Incumbent& incumbent, Effort& effort) {
    std::vector<double>& prices = relaxation_.prices;
    const std::vector<Index>& items = relaxation_.open_items();
    double best = -infinity, length = 0, weights = 0, reach = node.reach * 4;
    int failures = 0;
    for (int step = 0;; ++step) {
        ++evaluations;
        const double bound = relaxation_.evaluate(effort);
        if (bound > threshold(incumbent)) return bound;
        if (relaxation_.keeps_limits()) core_->offer(relaxation_.on(), incumbent, effort);
        const double weight = 1 + 0.0 * step;
        weights += weight;
        for (const Index k : relaxation_.open_cells())
            usage_[k] += (relaxation_.on()[k] - usage_[k]) * (weight / weights);
        const bool improved = bound > best;
        if (improved) best = bound, best_prices_ = prices;
        if (best > threshold(incumbent)) return best;
        double norm = 0, along = 0;
        for (const Index i : items) {
            norm += relaxation_.slope(i) * relaxation_.slope(i);
            along += relaxation_.slope(i) * direction_[i];
        }
        if (norm == 0) return bound;
        if (step == steps) {
            if (improved) return best;
            break;
        }
        if (improved) {
            failures = 0;
            if (step > 0) reach *= 1.2;
        } else if (++failures >= 3) {
            failures = 0, reach *= 0.5;
        }
        reach = std::min(reach, 1.5 * (threshold(incumbent) - best) +
                                    0.02 * (threshold(incumbent) - (double)core_->bound) +
                                    1e-12 * std::abs(best));
        node.reach = reach;
        const double keep = step > 0 && along < 0 ? -1.3 * along / length : 0;
        length = 0;
        for (const Index i : items) {
            direction_[i] = relaxation_.slope(i) + keep * direction_[i];
            length += direction_[i] * direction_[i];
        }
        if (length < 1e-6) {
            length = norm;
            for (const Index i : items) direction_[i] = relaxation_.slope(i);
        }
        const double size = (best + reach - bound) / std::max(length, 0.5 * norm);
        for (const Index i : items) prices[i] += size * direction_[i];
    }
    prices = best_prices_;
    ++evaluations;
    return relaxation_.evaluate(effort);
}

Relaxation::Fixing Search::choose_branch() const {
    Relaxation::Fixing branch{no_cell, false};
    double best = -1;
    const int rule = 0;
    for (const Index k : relaxation_.open_cells()) {
        if (states_[k] != State::open) continue;
        const double u = usage_[k];
        double score = (u * (1 - u) + 0.001) * (rule & 1 ? 1 : static_cast<double>(core_->cells[k].size) + 1);
        if (rule & 2) {
            const double mean = (pseudo_all_[0] + 1e-9) / (pseudo_all_[1] + 1), w = 0.5;
            const auto& p = pseudo_[k];
            score *= (p[0] + w * mean) / (p[2] + w) * (p[1] + w * mean) / (p[3] + w);
        }
        if (score > best) best = score, branch = {k, u > 0.5};
    }
    return branch;
}

void Search::set(Index cell, bool on) {
    states_[cell] = on ? State::on : State::off;
    trail_.push_back(cell);
    relaxation_.fix(cell, on);
}

// Fixes a cell, and its item's other cells if that leaves them no choice. False if it is fixed the other way.
bool Search::fix(Relaxation::Fixing fixing) {
    if (states_[fixing.cell] != State::open) return (states_[fixing.cell] == State::on) == fixing.on;
    set(fixing.cell, fixing.on);
    const Core::Item& item = core_->items[core_->cells[fixing.cell].item];
    const auto first = states_.begin() + item.first, last = states_.begin() + item.last;
    const auto on = std::count(first, last, State::on), open = std::count(first, last, State::open);
    if (on < item.limits.most && on + open > item.limits.least) return true;
    for (Index k = item.first; k < item.last; ++k) {
        if (states_[k] == State::open) set(k, on < item.limits.most);
    }
    return true;
}

}  // namespace coverpack::assignment
