// Quick ways to a first solution. They prove nothing.
#pragma once

#include "base/statistics.hpp"
#include "selection/tree/stage.hpp"

namespace coverpack::selection {

// Tries no item and every item. With many dimensions the relaxation takes long, and a run that is cut short
// should not be empty-handed.
inline void try_all_or_nothing(const Context& context) {
    const Table& table = *context.table;
    const SharedBranch branch = evaluate(table, table.count, std::vector<double>(table.m + 1));
    const auto core =
        make_core(table, branch, nearest_items(*branch, table.n, infinity), infinity, context.monitor);
    if (core->impossible) return;
    Evaluation evaluation(*core, context);
    for (const bool on : {false, true}) {
        if (context.monitor.should_stop()) break;
        evaluation.consider(std::vector<uint8_t>(core->size(), on), branch->prices.data(), Evaluation::quick);
    }
    context.offer(evaluation.take_best(), Method::all_or_nothing);
}

// Searches a small core with only its best windows. Until there is a solution, every window has to stay open.
inline void dive(const Context& context, const SharedBranch& branch) {
    const Settings& settings = context.monitor.settings();
    const size_t size = context.table->m + settings.first_core_items;
    const std::vector<uint32_t> nearest = nearest_items(*branch, size, infinity);
    const double distance = nearest.size() < size ? 0 : std::abs(branch->reduced[nearest.back()]);
    for (const double reach : {distance, 8 * distance}) {
        if (context.incumbent.found() || branch->bound > context.cutoff() || context.monitor.stopped())
            return;
        Stage stage(context, branch, size, reach);
        context.offer(stage.search(stage.whole(), context.cutoff(), settings.work_a_subtree, 0).best,
                      Method::diving);
    }
}

}  // namespace coverpack::selection
