#include "selection/tree/expanding_core.hpp"

#include "base/statistics.hpp"

namespace coverpack::selection {
namespace {

// Subtrees of one round do not learn of each other's solutions, so a round stays a small part of the whole.
constexpr size_t work_a_job_slot = 600;
constexpr size_t most_jobs = 1024;

constexpr size_t growth = 3;  // of the core, from stage to stage

size_t bytes_of(const Subtree& subtree) {
    return subtree.sides.size() + sizeof(Narrowing) * subtree.narrowings.size() + 96;
}

}  // namespace

ExpandingCore::ExpandingCore(const Context& context, const std::vector<SharedBranch>& branches, Method method,
                             size_t head_start)
    : context_(&context), method_(method), head_start_(head_start) {
    for (const auto& branch : branches) branches_.push_back({branch, nullptr, 0, branch->bound});
}

ExpandingCore ExpandingCore::probe(double target) const {
    context_->monitor.statistics().ran(Method::probing);
    ExpandingCore copy = *this;
    copy.target_ = target;
    copy.method_ = Method::probing;
    return copy;
}

double ExpandingCore::least_open() const {
    double least = infinity;
    for (const Progress& progress : branches_) least = std::min(least, progress.bound);
    for (const Job& job : waiting_) least = std::min(least, job.subtree.bound);
    return least;
}

// Takes the next subtree of the most promising branch, in a wider core if need be. False if there is none.
bool ExpandingCore::start_job(std::vector<Job>& round) {
    const auto next = std::min_element(branches_.begin(), branches_.end(),
                                       [](auto& a, auto& b) { return a.bound < b.bound; });
    if (next == branches_.end() || next->bound > cutoff()) return false;
    const bool is_first = !next->stage;
    if (is_first || next->place == next->stage->size()) {
        const double reach = next->branch->reach(cutoff());
        const size_t size = is_first ? context_->table->m + context_->monitor.settings().first_core_items
                                     : growth * next->place;
        next->stage = std::make_shared<Stage>(*context_, next->branch, size, reach);
        if (context_->monitor.stopped()) return false;
    }
    Stage& stage = *next->stage;
    if (is_first) {
        round.push_back({next->stage, stage.whole()});
        next->place = stage.size();
    } else if (next->place < stage.size()) {
        round.push_back({next->stage, stage.flipping(next->place++)});
    }
    next->place = std::min(next->place, stage.size());
    next->bound = stage.bound_from(next->place);
    return true;
}

std::vector<ExpandingCore::Job> ExpandingCore::next_round() {
    // One subtree at a time is plain depth-first search, which needs the least memory.
    const bool is_short = waiting_bytes_ > context_->monitor.memory_limit() / 4;
    const size_t size =
        is_short ? 1 : std::clamp<size_t>((head_start_ + work_) / work_a_job_slot, 1, most_jobs);
    std::vector<Job> round;
    for (; round.size() < size && !waiting_.empty(); waiting_.pop_back()) {
        waiting_bytes_ -= bytes_of(waiting_.back().subtree);
        if (waiting_.back().subtree.bound <= cutoff()) round.push_back(std::move(waiting_.back()));
    }
    // A new subtree may be far larger than those before it, so it waits until they are nearly done.
    for (size_t started = 0; round.size() < (size + 1) / 2 && started <= size / 16 && start_job(round);)
        ++started;
    return round;
}

void ExpandingCore::advance() {
    const std::vector<Job> round = next_round();
    const Settings& settings = context_->monitor.settings();
    std::vector<SubtreeResult> results(round.size());
    // Threads share a round evenly only if no subtree is a large part of it.
    const bool is_long = head_start_ + work_ > settings.work_worth_threads;
    const size_t most_work = std::min(settings.work_a_subtree, is_long ? 100 + 12 * round.size() : SIZE_MAX);
    const auto search = [&, cutoff = cutoff()](size_t turn, size_t worker) {
        const size_t index = round.size() - 1 - turn;  // the shallowest first, as they take longest
        results[index] = round[index].stage->search(round[index].subtree, cutoff, most_work, worker);
    };
    for_each_task(round.size(), context_->monitor, search, is_long ? SIZE_MAX : 1);
    for (size_t index = round.size(); index-- > 0;) {
        SubtreeResult& result = results[index];
        work_ += result.work;
        context_->offer(std::move(result.best), method_);
        for (Subtree& subtree : result.left) {
            waiting_bytes_ += bytes_of(subtree);
            waiting_.push_back({round[index].stage, std::move(subtree)});
        }
    }
    if (waiting_bytes_ > context_->monitor.memory_limit()) context_->monitor.stop(Stop::memory_limit);
}

}  // namespace coverpack::selection
