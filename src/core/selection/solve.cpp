#include "selection/solve.hpp"

#include <utility>

#include "selection/meeting.hpp"
#include "selection/presolve.hpp"
#include "selection/pursuit.hpp"
#include "selection/root.hpp"
#include "selection/knobs.hpp"

namespace coverpack::selection {
namespace {

constexpr size_t cells_worth_a_dive = 2000;
constexpr size_t work_before_split = 4000;
// A split by count pays if it lifts the bounds of its two sides by this part of the gap, taken together.
constexpr double gain_worth_a_split = 0.03;
constexpr int single_counts_a_side = 8;

class Search {
  public:
    Search(const Problem& problem, const Table& table, Incumbent& incumbent, Monitor& monitor)
        : table_(table), incumbent_(incumbent), monitor_(monitor), record_(problem, table, incumbent) {}

    void run() {
        Root root = solve_root(table_, table_.count, {}, record_.cutoff(), monitor_);
        const auto whole = std::make_shared<const Branch>(Branch{table_.count, std::move(root.pricing)});
        incumbent_.raise_bound(whole->pricing.bound);
        if (table_.has_several_windows() && cells() > KNOB(DIVEAT, cells_worth_a_dive)) dive(whole);
        Sweep sweep(table_, record_, monitor_);
        sweep.add(whole);
        pursuits_.emplace_back(std::move(sweep), record_);
        if (!advance_to(KNOB(SPLITAT, work_before_split + 0) + cells() / 8)) {
            const Range count = split_by_count(*whole, root.count);
            if (table_.has_several_windows()) {
                Sweep twin = pursuits_.back().sweep();
                twin.set_style(Style::windows_first);
                pursuits_.emplace_back(std::move(twin), record_);
            } else {
                meeting_.emplace(table_, std::make_shared<const Branch>(Branch{count, whole->pricing}), record_, monitor_);
            }
            advance_to(std::numeric_limits<size_t>::max());
        }
        if (KNOB(STAT, 0)) { FILE* f = fopen("/work/scratch/nodes", "w"); fprintf(f, "%zu", work_); fclose(f); }
        record_.publish();
        if (finished()) incumbent_.close();
    }

  private:
    size_t cells() const { return table_.n * table_.m; }

    bool finished() const {
        return (meeting_ && meeting_->finished()) || std::any_of(pursuits_.begin(), pursuits_.end(), [](const Pursuit& pursuit) { return pursuit.finished(); });
    }

    // Until there is a solution, every window stays open. So get one quickly, from the best windows only.
    void dive(const std::shared_ptr<const Branch>& whole) {
        const size_t size = table_.m + 8;
        const std::vector<uint32_t> nearest = nearest_items(whole->pricing, size, infinity);
        const double distance = nearest.size() < size ? 0 : std::abs(whole->pricing.reduced[nearest.back()]);
        for (const double reach : {distance, 8 * distance}) {
            if (record_.found() || whole->pricing.bound > record_.cutoff() || monitor_.stopped()) return;
            const auto stage = std::make_shared<Stage>(table_, whole, size, reach, monitor_);
            Harvest harvest = stage->search(stage->within(stage->core().size()), Style::items_first, record_.cutoff(), 0, incumbent_, monitor_);
            if (harvest.best) record_.offer(std::move(*harvest.best), whole, {stage, &stage->core()});
        }
    }

    // True if the search is over.
    bool advance_to(size_t work) {
        while (!finished() && !monitor_.should_stop()) {
            if (work_ >= work) return false;
            if (work_ >= next_publication_) {
                record_.publish();
                next_publication_ = work_ + cells() / 16;
            }
            if (meeting_ && meeting_->work() < (degenerate_ ? 4 * work_ : work_ / 4) + KNOB(MEETFIRST, 0)) {
                meeting_->advance();
                continue;
            }
            Pursuit& behind = *std::min_element(pursuits_.begin(), pursuits_.end(), [](auto& a, auto& b) { return a.work() < b.work(); });
            const size_t before = behind.work();
            behind.advance();
            work_ += behind.work() - before;
            incumbent_.raise_bound(behind.bound());
        }
        return true;
    }

    std::shared_ptr<const Branch> narrowed(const Branch& whole, Range count) {
        if (count.least > count.most) return std::make_shared<const Branch>(Branch{count, {{}, {}, infinity}});
        Root root = split_root(table_, count, whole.pricing, record_.cutoff(), monitor_);
        degenerate_ |= root.degenerate;
        return std::make_shared<const Branch>(Branch{count, std::move(root.pricing)});
    }

    // Adds one side of a split, with a branch for each count near the relaxation's.
    void add_side(const Branch& whole, std::shared_ptr<const Branch> side, bool upwards, Sweep& sweep) {
        const size_t most = monitor_.memory_limit() / (8 * sizeof(double) * table_.n);
        for (size_t k = 0; k < std::min<size_t>(single_counts_a_side, most) && side->pricing.bound <= record_.cutoff(); ++k) {
            const auto [least, most] = side->count;
            const double nearest = upwards ? least : most;
            sweep.add(narrowed(whole, {nearest, nearest}));
            side = narrowed(whole, upwards ? Range{least + 1, most} : Range{least, most - 1});
        }
        sweep.add(std::move(side));
    }

    // Where items are alike in size, rounding their number lifts the bound a long way.
    // Returns the counts that are still open.
    Range split_by_count(const Branch& whole, double count) {
        const double below = std::floor(count), gap = record_.cutoff() - whole.pricing.bound;
        if (std::min(count - below, below + 1 - count) < 1e-6 || below < whole.count.least || below >= whole.count.most) return whole.count;
        auto fewer = narrowed(whole, {whole.count.least, below}), more = narrowed(whole, {below + 1, whole.count.most});
        if (fewer->pricing.bound + more->pricing.bound - 2 * whole.pricing.bound < gain_worth_a_split * gap) return whole.count;
        const Range open = fewer->pricing.bound > record_.cutoff() ? more->count : more->pricing.bound > record_.cutoff() ? fewer->count : whole.count;
        Sweep sweep(table_, record_, monitor_);
        add_side(whole, std::move(fewer), false, sweep);
        add_side(whole, std::move(more), true, sweep);
        // If the split leaves all reduced costs at 0, it has the better bound but fixes no item: keep both.
        if (!degenerate_) pursuits_.clear();
        pursuits_.emplace_back(std::move(sweep), record_);
        return open;
    }

    const Table& table_;
    Incumbent& incumbent_;
    Monitor& monitor_;
    Record record_;
    std::vector<Pursuit> pursuits_;  // each covers the whole problem
    std::optional<Meeting> meeting_;
    bool degenerate_ = false;
    size_t work_ = 0, next_publication_ = 0;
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
