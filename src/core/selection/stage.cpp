#include "selection/stage.hpp"

#include <utility>

namespace coverpack::selection {

Stage::Stage(const Table& table, std::shared_ptr<const Branch> branch, size_t size, double reach,
             Monitor& monitor)
    : branch_(std::move(branch)), trees_(monitor.threads()) {
    std::vector<uint32_t> items = nearest_items(pricing(), size + 1, reach);
    if (items.size() > size) {
        beyond_ = std::abs(pricing().reduced[items.back()]);
        items.pop_back();
    }
    dominance_ = find_dominance(table, pricing(), items, monitor);
    core_ = make_core(table, branch_->count, pricing(), std::move(items), reach, monitor);
}

double Stage::bound_from(size_t place) const {
    const double distance = place < core_.size() ? std::abs(pricing().reduced[core_.items[place]]) : beyond_;
    return distance == infinity ? infinity : std::nextafter(pricing().bound + distance, -infinity);
}

Task Stage::within(size_t free) const {
    Task task{std::vector<int8_t>(core_.size()), pricing().bound};
    for (size_t place = free; place < core_.size(); ++place)
        task.sides[place] = pricing().reduced[core_.items[place]] < 0 ? 1 : -1;
    return task;
}

Task Stage::flipping(size_t place) const {
    Task task = within(place);
    task.sides[place] = static_cast<int8_t>(-task.sides[place]);
    task.bound = bound_from(place);
    return task;
}

Harvest Stage::search(const Task& task, Style style, double cutoff, size_t most_work, size_t worker,
                      const Incumbent& incumbent, Monitor& monitor) {
    if (core_.impossible) return {};
    if (!trees_[worker]) trees_[worker] = std::make_unique<Tree>(core_, dominance_, incumbent, monitor);
    // Each node may leave a snapshot and a task behind.
    const size_t rows = core_.rows.size(), kernel = std::min<size_t>(rows, core_.size());
    const size_t bytes = core_.size() + sizeof(double) * (5 * rows + kernel * kernel);
    return trees_[worker]->search(task, style, cutoff,
                                  std::clamp<size_t>(monitor.memory_limit() / (64 * bytes), 1, most_work));
}

}  // namespace coverpack::selection
