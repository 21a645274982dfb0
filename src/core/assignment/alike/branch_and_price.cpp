#include "assignment/alike/branch_and_price.hpp"

#include "base/safe.hpp"
#include "base/statistics.hpp"

namespace coverpack::assignment {
namespace {

constexpr int most_idle_decisions = 3;
constexpr double dive_share = 0.2;    // of all work
constexpr double plunge_reach = 0.7;  // of the way from the least bound to the threshold

}  // namespace

BranchAndPrice::BranchAndPrice(const AlikeItems& items, std::vector<PackingPiece> pieces,
                               const Monitor& monitor)
    : items_(items),
      pieces_(std::move(pieces)),
      columns_(*items.model, pieces_, monitor),
      pseudo_costs_(pieces_.size()),
      waiting_(items.model->memory / 4) {
    safe::Sum required;
    PackingNode root(items, pieces_);
    for (size_t k = 0; k < pieces_.size(); ++k) {
        if (pieces_[k].is_required) required.add(-pieces_[k].profit);
        root.prices[k] = items.critical_rate * static_cast<double>(pieces_[k].size);
    }
    ceiling_ = required.upper();
    waiting_.push(std::move(root), false);
}

// The relaxation's best solution may be none of the problem's, or be dearer there.
double BranchAndPrice::relaxed_cutoff(const Incumbent& incumbent) const {
    return relaxed_ ? incumbent.cutoff_for(*relaxed_) : infinity;
}

double BranchAndPrice::threshold(const Incumbent& incumbent) const {
    return std::min({incumbent.cutoff(), relaxed_cutoff(incumbent), ceiling_});
}

void BranchAndPrice::enter(PackingNode node, WorkCounter& effort) {
    node_ = std::move(node);
    node_work_ = 0, ++nodes_, ++effort.monitor().statistics().nodes;
    columns_.enter(*node_, effort);
}

// A bound loses nothing by falling less than a step. That is used to put the nodes with the fewest detours
// first among those that tie, as in limited discrepancy search.
void BranchAndPrice::postpone(PackingNode node) {
    const double step = items_.model->blank.step();
    if (step > 0 && std::abs(node.bound) < 0x1p40)
        node.bound = std::min(node.bound, safe::round_up(node.bound, step) - step / (2 + node.detours));
    waiting_.push(std::move(node), false);
}

void BranchAndPrice::learn() {
    if (!node_->decision) return;
    const double gain = std::max(columns_.value() - node_->decision->value_before, 0.0);
    pseudo_costs_.observe(node_->decision->piece, node_->decision->is_wanted, gain, node_->decision->moved);
    node_->idle_decisions = gain < columns_.tolerance() / 10 ? node_->idle_decisions + 1 : 0;
    node_->decision.reset();
}

void BranchAndPrice::round(const PatternBlend& blend, const std::vector<double>& shares, uint64_t work,
                           Incumbent& incumbent, WorkCounter& effort) {
    const Model& model = *items_.model;
    BinFilling filling(items_, items_.capacities, 0, nodes_);
    round_blend(*node_, blend, shares, filling);
    filling.fill_bins(effort);
    filling.walk(work, effort);
    const std::vector<Index> cells = filling.cells(effort);
    if (!model.keeps_item_limits(cells)) return;
    Money cost;
    for (const Index cell : cells) cost += items_.cost(static_cast<Index>(cell / model.m));
    if (!relaxed_ || cost < *relaxed_) relaxed_ = cost;
    if (incumbent.improved_by(cost)) model.offer_cells(cells, incumbent, effort);
}

void BranchAndPrice::branch(Incumbent& incumbent, WorkCounter& effort) {
    learn();
    if (node_->bound > threshold(incumbent) || !columns_.fix_pieces(*node_, threshold(incumbent), effort))
        return node_.reset();
    const PatternBlend blend = columns_.blend();
    const std::vector<double> shares = shares_of(*node_, blend);
    const std::optional<Index> piece =
        piece_to_decide(*node_, shares, pseudo_costs_, columns_.tolerance() / 10);
    const bool decides_piece = piece && !is_diving_ && node_->idle_decisions < most_idle_decisions;
    round(blend, shares, decides_piece ? 0 : node_work_ / 2, incumbent, effort);
    if (node_->bound > threshold(incumbent)) return node_.reset();
    if (decides_piece) return branch_on_piece(*piece, shares[*piece], incumbent, effort);
    if (const std::optional<Pattern> pattern = pattern_to_decide(*node_, blend, items_.model->m))
        return branch_on_pattern(*pattern, incumbent, effort);
    // Nothing can be added, so the placed pieces are the node's only solution, if it has one.
    round({}, std::vector<double>(pieces_.size()), 0, incumbent, effort);
    node_.reset();
}

void BranchAndPrice::branch_on_piece(Index piece, double share, const Incumbent& incumbent,
                                     WorkCounter& effort) {
    const auto child = [&](bool is_wanted) -> std::optional<PackingNode> {
        PackingNode node = *node_;
        if (!(is_wanted ? node.want(piece) : node.drop(piece))) return {};
        node.decision = {piece, is_wanted, is_wanted ? 1 - share : share, columns_.value()};
        node.detours += is_wanted != (share >= 0.5);
        return node;
    };
    if (std::optional<PackingNode> other = child(share < 0.5)) postpone(std::move(*other));
    std::optional<PackingNode> likely = child(share >= 0.5);
    is_diving_ = static_cast<double>(dive_work_) < dive_share * static_cast<double>(all_work_);
    if (!is_diving_) return plunge(std::move(likely), incumbent, effort);
    if (likely) postpone(std::move(*likely));
}

void BranchAndPrice::branch_on_pattern(const Pattern& pattern, const Incumbent& incumbent,
                                       WorkCounter& effort) {
    if (!is_diving_) {
        PackingNode other = *node_;
        other.forbid(pattern), ++other.detours;
        postpone(std::move(other));
    }
    plunge(node_->place(pattern) ? std::move(node_) : std::nullopt, incumbent, effort);
}

// Goes on with the child, which the master is close to, unless its bound is much worse than the least.
void BranchAndPrice::plunge(std::optional<PackingNode> child, const Incumbent& incumbent,
                            WorkCounter& effort) {
    node_.reset();
    if (!child) return;
    const double least = std::min(waiting_.least_bound(), child->bound);
    const double reach =
        safe::round_up(least, incumbent.step()) + plunge_reach * (threshold(incumbent) - least);
    if (is_diving_ || child->bound <= reach) return enter(std::move(*child), effort);
    postpone(std::move(*child));
}

void BranchAndPrice::advance(Incumbent& incumbent, WorkCounter& effort, uint64_t work) {
    const uint64_t until = effort.spent() + work;
    while (effort.spent() < until && !is_done() && !incumbent.closed()) {
        const uint64_t before = effort.spent();
        if (!node_) {
            is_diving_ = false;
            if (PackingNode next = waiting_.pop(); next.bound <= threshold(incumbent))
                enter(std::move(next), effort);
        } else if (columns_.improve(*node_, threshold(incumbent), effort)) {
            node_work_ += effort.spent() - before;
        } else {
            branch(incumbent, effort);
        }
        all_work_ += effort.spent() - before;
        if (is_diving_) dive_work_ += effort.spent() - before;
        const double relaxed = relaxed_cutoff(incumbent);
        incumbent.raise_bound(std::min({node_ ? node_->bound : infinity, waiting_.least_bound(),
                                        relaxed < incumbent.cutoff() ? safe::above(relaxed) : infinity}));
        effort.spend(10);
    }
}

}  // namespace coverpack::assignment
