#include "assignment/alike/search.hpp"

#include "assignment/alike/surrogate.hpp"
#include "assignment/credit.hpp"

namespace coverpack::assignment {

void AlikeSearch::solve_root(Incumbent& incumbent, WorkCounter& effort) {
    Monitor& monitor = effort.monitor();
    if (!starts(Method::surrogate_relaxation, monitor)) return;
    const Credit credit(incumbent, monitor, Method::surrogate_packing, Method::surrogate_relaxation);
    const bool packs = starts(Method::surrogate_packing, monitor);
    // The pooled knapsack may take all the time there is.
    if (packs)
        items_.model->offer_cells(BinFilling(items_, items_.capacities).cells(effort), incumbent, effort);
    std::optional<BinFilling> filling = solve_surrogate(items_, incumbent, effort);
    if (!packs || !filling || incumbent.closed()) return;
    pooled_bound_ = incumbent.bound();
    filling_ = std::move(filling);
    filling_->fill_bins(effort);
    fill(incumbent, effort, monitor.settings().first_turn * std::min<uint64_t>(items_.model->n, 200) / 64);
}

void AlikeSearch::fill(Incumbent& incumbent, WorkCounter& effort, uint64_t work) {
    if (!filling_ || incumbent.closed()) return;
    const Credit credit(incumbent, effort.monitor(), Method::surrogate_packing);
    filling_->walk(work, effort);
    items_.model->offer_cells(filling_->cells(effort), incumbent, effort);
    if (filling_->is_complete() || incumbent.bound() > pooled_bound_) filling_.reset();
}

// The more items a bin holds, the better the pooled solution's chances, and the slower the master problem.
bool AlikeSearch::is_likelier() const {
    return has_tree() && !items_.has_demands && items_.pooled_count <= 6 * items_.model->m;
}

void AlikeSearch::advance(Incumbent& incumbent, WorkCounter& effort, uint64_t work) {
    if (has_tree()) {
        const Credit credit(incumbent, effort.monitor(), Method::branch_and_price, Method::branch_and_price);
        tree_->advance(incumbent, effort, work);
    }
    fill(incumbent, effort, is_likelier() ? work / 8 : work);
    last_spent_ = effort.spent();
}

void AlikeSearch::lead(Incumbent& incumbent, WorkCounter& effort) {
    Monitor& monitor = effort.monitor();
    last_spent_ = effort.spent();
    if (incumbent.closed() || !monitor.settings().wants(Method::branch_and_price, items_.mostly_rigid))
        return;
    std::vector<PackingPiece> pieces = pieces_of(items_, effort);
    const uint64_t rows = pieces.size() + items_.model->m, turn = monitor.settings().first_turn;
    if (!ColumnGeneration::fits(*items_.model, pieces.size())) return;
    monitor.statistics().ran(Method::branch_and_price);
    tree_.emplace(items_, std::move(pieces), monitor);
    const uint64_t until = effort.spent() + turn * std::clamp<uint64_t>(rows * rows / 30, 30, 3000);
    const bool is_forced = monitor.settings().forces(Method::branch_and_price);
    while (!incumbent.closed() && (is_forced ? has_tree() : is_likelier() && effort.spent() < until))
        advance(incumbent, effort, 10 * turn + 1);
}

void AlikeSearch::take_turn(Incumbent& incumbent, WorkCounter& effort) {
    const uint64_t others = effort.spent() - last_spent_;
    advance(incumbent, effort, is_likelier() ? 10 * others : others / 2);
}

}  // namespace coverpack::assignment
