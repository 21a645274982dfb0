#include "assignment/heuristics/neighbourhood_search.hpp"

#include "base/settings.hpp"

namespace coverpack::assignment {
namespace {

constexpr size_t most_dimensions = 8;

}  // namespace

// A few dimensions, and all of them every few tries.
Switches NeighbourhoodSearch::draw_dimensions(size_t m) {
    const bool all = m <= 2 || tries_++ % 3 == 0;
    size_t left = all ? m : 2 + random_.below(std::min(m, most_dimensions) - 1);
    Switches inside(m);
    for (size_t j = 0; j < m; ++j) {
        inside[j] = random_.below(m - j) < left;
        left -= inside[j];
    }
    return inside;
}

// Opens cells of those dimensions that seem cheap to change, and the cells that they would replace.
std::vector<State> NeighbourhoodSearch::draw_cells(const CellCore& core, const Switches& centre,
                                                   const WarmStart& warm, const Switches& inside,
                                                   WorkCounter& effort) {
    std::vector<State> states(core.cells.size());
    std::vector<std::pair<double, Index>> ranked;
    for (const CellCore::Item& item : core.items) {
        int count = 0, movable = 0;
        for (Index k = item.first; k < item.last; ++k) {
            const bool on = centre[core.cells[k].origin];
            states[k] = on ? State::on : State::off;
            count += on, movable += on && inside[core.cells[k].dimension];
        }
        for (Index k = item.first; k < item.last; ++k) {
            const CellCore::Cell& cell = core.cells[k];
            const bool on = states[k] == State::on;
            if (!inside[cell.dimension]) continue;
            if (on ? count <= item.limits.least : count >= item.limits.most && movable == 0) continue;
            double penalty = on ? std::max(0.0, -cell.cost) : core.to_take(cell);
            if (!on && warm.blended[cell.origin]) penalty /= 100;
            // The small constant lets chance decide among ties.
            ranked.emplace_back((penalty + 1e-9) * (0.25 + random_.fraction()), k);
        }
        effort.spend(4 * (item.last - item.first));
    }
    const double wanted = size_ * static_cast<double>(std::count(inside.begin(), inside.end(), 1));
    const auto last =
        ranked.begin() + static_cast<ptrdiff_t>(std::min(ranked.size(), static_cast<size_t>(wanted)));
    std::partial_sort(ranked.begin(), last, ranked.end());
    for (auto pick = ranked.begin(); pick != last; ++pick) {
        const CellCore::Item& item = core.items[core.cells[pick->second].item];
        states[pick->second] = State::open;
        for (Index k = item.first; k < item.last; ++k) {
            if (states[k] == State::on && inside[core.cells[k].dimension]) states[k] = State::open;
        }
    }
    return states;
}

void NeighbourhoodSearch::explore(const CellCore& core, const Switches& centre, const WarmStart& warm,
                                  size_t memory, Incumbent& incumbent, WorkCounter& effort, uint64_t work) {
    const size_t m = core.dimensions.size();
    const uint64_t until = effort.spent() + work;
    while (effort.spent() < until && !incumbent.closed()) {
        const Switches& best = incumbent.solution().selected;
        const double target = std::min(incumbent.cutoff(), core.model->ceiling);
        const Switches inside = incumbent.found() ? draw_dimensions(m) : Switches(m, 1);
        const CellCore drawn(core, draw_cells(core, best.empty() ? centre : best, warm, inside, effort),
                             effort);
        CellCore near = drawn.within(target, effort);
        bool finished = false;
        if (BranchAndBound::fits(near, memory)) {
            BranchAndBound search(std::move(near), target, warm, memory, effort);
            search.swap_tables(tables_);
            search.run(incumbent, effort,
                       std::min<uint64_t>(work, effort.monitor().settings().neighbourhood_work));
            finished = search.finished();
            search.swap_tables(tables_);
        }
        // Aim at the size that can only just be searched in full.
        if (incumbent.cutoff() >= target) size_ = std::clamp(size_ * (finished ? 1.15 : 0.8), 2.0, 200.0);
    }
}

}  // namespace coverpack::assignment
