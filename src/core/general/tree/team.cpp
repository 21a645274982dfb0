#include "general/tree/team.hpp"

#include "base/statistics.hpp"

namespace coverpack::general {
namespace {

constexpr size_t most_trees = 8;

}  // namespace

Team::Team(const Matrix& matrix, const Simplex::State& root, const Judge& judge, PseudoCosts& known,
           Monitor& monitor)
    : matrix_(matrix),
      judge_(judge),
      known_(known),
      monitor_(monitor),
      full_size_(std::clamp<size_t>(monitor.memory_limit() / (400 * root.bytes()), 1, most_trees)) {
    PseudoCosts own(matrix.n);
    for (uint32_t j = 0; j < matrix.n; ++j) own.copy(j, known, matrix.program.columns[j].origin);
    trees_.emplace_back(matrix, judge, std::move(own), monitor.memory_limit() / 4 / full_size_, monitor);
    trees_[0].start(root);
}

Team::~Team() {
    for (uint32_t j = 0; j < matrix_.n; ++j)
        known_.copy(matrix_.program.columns[j].origin, trees_[0].pseudo_costs(), j);
}

bool Team::finished() const {
    return std::all_of(trees_.begin(), trees_.end(), [](const Tree& tree) { return tree.finished(); });
}

uint64_t Team::work() const {
    uint64_t work = 0;
    for (const Tree& tree : trees_) work += tree.work();
    return work;
}

void Team::hand_over() {
    while (trees_.size() < full_size_)
        trees_.emplace_back(matrix_, judge_, trees_[0].pseudo_costs(),
                            monitor_.memory_limit() / 4 / full_size_, monitor_);
    for (Tree& idle : trees_) {
        if (!idle.finished()) continue;
        // A tree that has just been given its one branch keeps it.
        const auto depth = [](const Tree& tree) { return tree.has_started() ? tree.spare_depth() : none; };
        Tree& giver = *std::min_element(trees_.begin(), trees_.end(),
                                        [&](const Tree& a, const Tree& b) { return depth(a) < depth(b); });
        if (depth(giver) != none) idle.take_work_from(giver);
    }
}

std::optional<Candidate> Team::run_round(const Money& cutoff, uint64_t most_work) {
    const uint64_t turn = monitor_.settings().tree_turn;
    if (work() > 4 * turn && most_work > turn * most_trees) hand_over();
    std::vector<Tree*> busy;
    for (Tree& tree : trees_) {
        if (!tree.finished()) busy.push_back(&tree);
    }
    for_each_task(busy.size(), monitor_, [&](size_t index, size_t) {
        try {
            busy[index]->set_cutoff(cutoff);
            busy[index]->run(std::min(turn, most_work));
        } catch (const Stopped&) {
            // The caller sees it in the monitor, after it has kept what was found.
        } catch (const std::bad_alloc&) {
            monitor_.stop(Stop::memory_limit);
        }
    });
    std::optional<Candidate> best;
    for (Tree* tree : busy) {
        monitor_.statistics().nodes += tree->take_nodes();
        std::optional<Candidate> found = tree->take_best();
        if (found && (!best || found->cost < best->cost)) best = std::move(found);
    }
    return best;
}

}  // namespace coverpack::general
