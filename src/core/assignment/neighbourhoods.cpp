#include "neighbourhoods.hpp"

#include <numeric>

#include "search.hpp"

namespace coverpack::assignment {

// Opens, in some of the dimensions, cells that are cheap to turn on, and the cells that they would replace.
std::vector<State> Neighbourhoods::draw(const Core& core, const Switches& centre, bool everywhere,
                                        Effort& effort) {
    const size_t m = core.dimensions.size();
    const size_t chosen = everywhere || m <= 2 ? m : 2 + random_.below(std::min<size_t>(m, 8) - 1);
    Switches inside(m);
    for (size_t j = 0, left = chosen; j < m; ++j) left -= inside[j] = random_.below(m - j) < left;

    std::vector<State> states(core.cells.size());
    std::vector<std::pair<double, Index>> ranked;
    for (const Core::Item& item : core.items) {
        int count = 0, movable = 0, room = 0;
        double regret = 0;  // how much the item's movable cells cost above its best
        for (Index k = item.first; k < item.last; ++k) {
            const Core::Cell& cell = core.cells[k];
            const bool on = centre[cell.origin];
            states[k] = on ? State::on : State::off;
            count += on;
            if (inside[cell.dimension]) ++(on ? movable : room);
            if (inside[cell.dimension] && on) regret = std::max(regret, core.to_take(cell));
        }
        for (Index k = item.first; k < item.last; ++k) {
            const Core::Cell& cell = core.cells[k];
            if (!inside[cell.dimension]) continue;
            const bool on = states[k] == State::on;
            if (on ? count <= item.limits.least : count >= item.limits.most && movable == 0) continue;
            const double penalty = on ? std::max(0.0, -cell.cost) : core.to_take(cell);
            const double noise = random_.fraction();
            ranked.emplace_back(
                (penalty + 1e-9 * std::abs(cell.cost) + 1e-300) * std::pow(noise, everywhere ? 0.1 : 1), k);
        }
        effort.spend(4 * (item.last - item.first));
    }
    const auto last =
        ranked.begin() + static_cast<ptrdiff_t>(std::min<double>(ranked.size(), size_ * chosen));
    std::nth_element(ranked.begin(), last, ranked.end());
    for (auto pick = ranked.begin(); pick != last; ++pick) {
        const Core::Item& item = core.items[core.cells[pick->second].item];
        states[pick->second] = State::open;
        for (Index k = item.first; k < item.last; ++k) {
            if (states[k] == State::on && inside[core.cells[k].dimension]) states[k] = State::open;
        }
    }
    return states;
}

void Neighbourhoods::explore(const Core& core, const std::vector<double>& prices, Incumbent& incumbent,
                             Effort& effort, uint64_t work) {
    const uint64_t until = effort.spent() + work;
    while (effort.spent() < until && !incumbent.closed()) {
        const Switches& centre = incumbent.found() ? incumbent.solution().selected : start_;
        const double target = std::min(incumbent.cutoff(), core.model->ceiling);
        const bool everywhere = !incumbent.found() || tries_++ % 4 == 0;
        Core near = Core(core, draw(core, centre, everywhere, effort), effort).within(target, effort);
        const size_t cells = near.cells.size();
        Search search(std::move(near), target, std::vector<double>(prices.size(), NAN),
                      effort.monitor().memory_limit(), effort);
        search.run(incumbent, effort, effort.spent() + std::min<uint64_t>(work, 2e6));
        if (incumbent.cutoff() < target) continue;
        size_ = std::clamp(size_ * (search.finished() ? 1.15 : 0.8), 2.0, 200.0);
    }
}

}  // namespace coverpack::assignment
