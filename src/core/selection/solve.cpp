#include "selection/solve.hpp"

#include <utility>

#include "selection/count_split.hpp"
#include "selection/meeting.hpp"
#include "selection/presolve.hpp"
#include "selection/pursuit.hpp"
#include "selection/roaming.hpp"
#include "selection/root.hpp"

namespace coverpack::selection {
namespace {

constexpr size_t many_dimensions = 100;
constexpr size_t cells_worth_a_dive = 2000;
// Most problems are over within this much work, in nodes, and need no more than one plain sweep.
constexpr size_t easy_work = 4000;
constexpr size_t work_before_roaming = 20000;
constexpr size_t work_worth_a_restart = 30000;

// Runs the methods by turns. Each covers the whole problem and all share the record, so the first to
// finish ends the search.
class Search {
  public:
    Search(const Problem& problem, const Table& table, Incumbent& incumbent, Monitor& monitor)
        : table_(table), incumbent_(incumbent), monitor_(monitor), record_(problem, table, incumbent) {}

    void run() {
        if (table_.m > many_dimensions) try_all_and_nothing();
        Root root = solve_root(table_, table_.count, {}, record_.cutoff(), monitor_);
        whole_ = std::make_shared<const Branch>(Branch{table_.count, std::move(root.pricing)});
        incumbent_.raise_bound(whole_->pricing.bound);
        if (table_.has_several_windows() && cells() > cells_worth_a_dive) dive();
        pursue({whole_}, Style::items_first);
        if (!advance_to(easy_work + cells() / 8)) run_hard(root.count);
        record_.publish();
        if (finished()) incumbent_.close();
    }

  private:
    size_t cells() const { return table_.n * table_.m; }

    void run_hard(double count) {
        CountSplit split(table_, whole_, count, record_.cutoff(), monitor_);
        // A split that leaves all reduced costs at 0 has the better bound, but fixes no item: keep both.
        degenerate_ = split.pays() && split.is_degenerate();
        if (degenerate_) pursue(split.branches(record_.cutoff()), Style::items_first);
        if (table_.has_several_windows()) pursue({whole_}, Style::windows_first);
        if (!degenerate_ && advance_to(work_ + work_worth_a_restart)) return;
        if (!degenerate_ && split.pays() && !pursuits_[0].is_past_its_peak()) {
            const Branches branches = split.branches(record_.cutoff());
            if (split.is_narrow()) pursue(branches, Style::items_first), pursuits_.erase(pursuits_.begin());
        }
        if (!table_.has_several_windows()) {
            const Branch listed{split.open_counts(record_.cutoff()), whole_->pricing};
            meeting_.emplace(table_, std::make_shared<const Branch>(listed), record_, monitor_);
        }
        advance_to(std::numeric_limits<size_t>::max());
    }

    void pursue(const Branches& branches, Style style) {
        pursuits_.emplace_back(Sweep(table_, branches, style, work_, record_, monitor_), record_);
    }

    // With many dimensions the relaxation takes long, and a run that is cut short should not be empty-handed.
    void try_all_and_nothing() {
        const auto branch = std::make_shared<const Branch>(
            Branch{table_.count, evaluate(table_, table_.count, std::vector<double>(table_.m + 1))});
        const Pricing& pricing = branch->pricing;
        const auto core = std::make_shared<const Core>(make_core(
            table_, table_.count, pricing, nearest_items(pricing, table_.n, infinity), infinity, monitor_));
        for (const bool on : {false, true}) {
            if (core->impossible || monitor_.should_stop()) return;
            const std::vector<uint8_t> selection(core->size(), on);
            auto found = Completion(*core, monitor_)
                             .complete(selection, pricing.prices.data(), core->inner(record_.cutoff()),
                                       Completion::quick);
            if (found) record_.offer(std::move(*found), branch, core);
        }
        record_.publish();
    }

    // Until there is a solution, every window stays open. So get one quickly, from the best windows only.
    void dive() {
        const size_t size = table_.m + Sweep::first_items;
        const std::vector<uint32_t> nearest = nearest_items(whole_->pricing, size, infinity);
        const double distance = nearest.size() < size ? 0 : std::abs(whole_->pricing.reduced[nearest.back()]);
        for (const double reach : {distance, 8 * distance}) {
            if (record_.found() || whole_->pricing.bound > record_.cutoff() || monitor_.stopped()) return;
            const auto stage = std::make_shared<Stage>(table_, whole_, size, reach, monitor_);
            const Task task = stage->within(stage->core().size());
            Harvest harvest = stage->search(task, Style::items_first, record_.cutoff(), Sweep::work_a_task, 0,
                                            incumbent_, monitor_);
            if (harvest.best) record_.offer(std::move(*harvest.best), whole_, {stage, &stage->core()});
        }
    }

    bool finished() const {
        const auto is_finished = [](const Pursuit& pursuit) { return pursuit.finished(); };
        return (meeting_ && meeting_->finished()) ||
               std::any_of(pursuits_.begin(), pursuits_.end(), is_finished);
    }

    // True if the search is over.
    bool advance_to(size_t work) {
        while (!finished() && !monitor_.should_stop()) {
            if (work_ >= work) return false;
            take_turn();
            if (work_ < next_publication_ || finished()) continue;
            record_.publish();
            next_publication_ = work_ + cells() / 64;
        }
        return true;
    }

    // A node takes longer with more dimensions, so this is a like share of the time at any number of them.
    bool is_time_to_roam() const {
        const double share = std::min(8.0, static_cast<double>(table_.m * table_.m) / 100);
        return meeting_ && record_.found() &&
               static_cast<double>(roaming_work_ + work_before_roaming) < share * static_cast<double>(work_);
    }

    // Turns that bring nothing come less often.
    void take_roaming_turn() {
        const double before = record_.cutoff();
        const size_t work = roam(table_, whole_, roaming_turns_++, record_, monitor_);
        barren_turns_ = record_.cutoff() < before ? 0 : barren_turns_ + 1;
        roaming_work_ += work * std::min<size_t>(4, 1 + barren_turns_ / 6);
    }

    void take_turn() {
        if (is_time_to_roam()) return take_roaming_turn();
        if (meeting_ && meeting_->work() < (degenerate_ ? 4 * work_ : work_ / 4)) return meeting_->advance();
        Pursuit& behind = *std::min_element(pursuits_.begin(), pursuits_.end(),
                                            [](auto& a, auto& b) { return a.work() < b.work(); });
        const size_t before = behind.work();
        behind.advance();
        work_ += behind.work() - before;
        incumbent_.raise_bound(behind.bound());
    }

    const Table& table_;
    Incumbent& incumbent_;
    Monitor& monitor_;
    Record record_;
    std::shared_ptr<const Branch> whole_;
    std::vector<Pursuit> pursuits_;
    std::optional<Meeting> meeting_;
    bool degenerate_ = false;
    size_t work_ = 0, next_publication_ = 0;
    size_t roaming_work_ = 0, roaming_turns_ = 0, barren_turns_ = 0;
};

}  // namespace

void solve(const Problem& problem, Incumbent& incumbent, Monitor& monitor) {
    const Table table = presolve(problem, monitor);
    if (monitor.stopped()) return;
    if (table.impossible) return incumbent.close();
    incumbent.raise_bound(table.floor);
    Search(problem, table, incumbent, monitor).run();
}

}  // namespace coverpack::selection
