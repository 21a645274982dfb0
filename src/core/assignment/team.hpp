#pragma once

#include "assignment/model.hpp"

namespace coverpack::assignment {

// Calls task(index, incumbent, effort) for each index below count, side by side, with an outcome that does
// not depend on timing: each task has an incumbent of its own, which starts with the best cost but no
// solution, and their finds are merged in order afterwards.
template <class Task>
void run_team(const Model& model, size_t count, Incumbent& incumbent, WorkCounter& effort, Task task) {
    if (count == 1) return task(0, incumbent, effort);
    struct alignas(64) Member {
        Incumbent incumbent;
        WorkCounter effort;
    };
    Member start{model.blank, WorkCounter(effort.monitor())};
    if (incumbent.found()) start.incumbent.offer({}, incumbent.cost());
    start.incumbent.raise_bound(incumbent.bound());
    std::vector<Member> members(count, start);
    for_each_task(count, effort.monitor(), [&](size_t index, size_t) {
        try {
            task(index, members[index].incumbent, members[index].effort);
        } catch (const Stopped&) {
            // What it found still counts.
        }
    });
    for (auto& [own, spent] : members) {
        if (own.found()) incumbent.offer(std::move(own.solution()), own.cost());
    }
    if (effort.monitor().stopped()) throw Stopped{};
    for (const Member& member : members) effort.spend(member.effort.spent());
}

}  // namespace coverpack::assignment
