#include "selection/sweep.hpp"

#include <utility>

#include "base/parallel.hpp"

namespace coverpack::selection {
namespace {

// Tasks of one round do not learn of each other's solutions, so a round stays a small part of the whole.
constexpr size_t work_a_job_slot = 600;
constexpr size_t most_jobs = 1024;
constexpr size_t work_worth_threads = 10000;

constexpr size_t growth = 3;  // of the core, from stage to stage

size_t bytes_of(const Task& task) { return task.sides.size() + 64; }

}  // namespace

Sweep::Sweep(const Table& table, const Branches& branches, Style style, size_t head_start, Record& record,
             Monitor& monitor)
    : table_(&table), style_(style), record_(&record), monitor_(&monitor), head_start_(head_start) {
    for (const auto& branch : branches) fronts_.push_back({branch, nullptr, 0, branch->pricing.bound});
}

double Sweep::least_open() const {
    double least = infinity;
    for (const Front& front : fronts_) least = std::min(least, front.bound);
    for (const Job& job : waiting_) least = std::min(least, job.task.bound);
    return least;
}

// Takes the next task of the most promising branch, in a wider core if need be. False if there is none.
bool Sweep::start_job(std::vector<Job>& round) {
    const auto front =
        std::min_element(fronts_.begin(), fronts_.end(), [](auto& a, auto& b) { return a.bound < b.bound; });
    if (front == fronts_.end() || front->bound > cutoff()) return false;
    const bool is_first = !front->stage;
    if (is_first || front->place == front->stage->core().size()) {
        const double reach = front->branch->pricing.reach(cutoff());
        const size_t size = is_first ? table_->m + first_items : growth * front->place;
        front->stage = std::make_shared<Stage>(*table_, front->branch, size, reach, *monitor_);
        if (monitor_->stopped()) return false;
    }
    Stage& stage = *front->stage;
    if (is_first) {
        round.push_back({front->stage, stage.within(stage.core().size())});
        front->place = stage.core().size();
    } else if (front->place < stage.core().size()) {
        round.push_back({front->stage, stage.flipping(front->place++)});
    }
    front->place = std::min<size_t>(front->place, stage.core().size());
    front->bound = stage.bound_from(front->place);
    return true;
}

std::vector<Sweep::Job> Sweep::next_round() {
    // One task at a time is plain depth-first search, which needs the least memory.
    const bool is_short = waiting_bytes_ > monitor_->memory_limit() / 4;
    const size_t size =
        is_short ? 1 : std::clamp<size_t>((head_start_ + work_) / work_a_job_slot, 1, most_jobs);
    std::vector<Job> round;
    for (; round.size() < size && !waiting_.empty(); waiting_.pop_back()) {
        waiting_bytes_ -= bytes_of(waiting_.back().task);
        if (waiting_.back().task.bound <= cutoff()) round.push_back(std::move(waiting_.back()));
    }
    // A new task may be far larger than those before it, so it waits until they are nearly done.
    for (size_t started = 0; round.size() < (size + 1) / 2 && started <= size / 16 && start_job(round);)
        ++started;
    return round;
}

void Sweep::advance() {
    const std::vector<Job> round = next_round();
    std::vector<Harvest> harvests(round.size());
    // Threads share a round evenly only if no task is a large part of it.
    const bool is_long = head_start_ + work_ > work_worth_threads;
    const size_t most_work = is_long ? std::min(work_a_task, 100 + 12 * round.size()) : work_a_task;
    const auto search = [&, cutoff = cutoff()](size_t turn, size_t worker) {
        const size_t index = round.size() - 1 - turn;  // the shallowest first, as they take longest
        harvests[index] = round[index].stage->search(round[index].task, style_, cutoff, most_work, worker,
                                                     record_->incumbent(), *monitor_);
    };
    if (is_long) {
        for_each_task(round.size(), *monitor_, search);
    } else {
        for (size_t index = 0; index < round.size(); ++index) search(index, 0);
    }
    for (size_t index = round.size(); index-- > 0;) {
        Harvest& harvest = harvests[index];
        const std::shared_ptr<Stage>& stage = round[index].stage;
        work_ += harvest.work;
        if (harvest.best) record_->offer(std::move(*harvest.best), stage->branch(), {stage, &stage->core()});
        for (Task& task : harvest.left) {
            waiting_bytes_ += bytes_of(task);
            waiting_.push_back({stage, std::move(task)});
        }
    }
    if (waiting_bytes_ > monitor_->memory_limit()) monitor_->stop(Stop::memory_limit);
}

}  // namespace coverpack::selection
