#include "selection/solve.hpp"

#include "selection/bounds/count_split.hpp"
#include "selection/heuristics/first_solutions.hpp"
#include "selection/heuristics/tabu_search.hpp"
#include "selection/meet_in_middle/meet_in_middle.hpp"
#include "selection/presolve/presolve.hpp"
#include "selection/tree/probing.hpp"

namespace coverpack::selection {
namespace {

// With more, valuing one selection is a search of its own, and too dear for the methods that try many.
constexpr size_t few_further_windows = 24;

// Runs the methods by turns. Each exact one covers the whole problem and all share the incumbent, so the
// first to finish ends the search.
class Portfolio {
  public:
    explicit Portfolio(const Context& context)
        : context_(context),
          table_(*context.table),
          settings_(context.monitor.settings()),
          statistics_(context.monitor.statistics()) {}

    void run() {
        if (starts(Method::all_or_nothing, context_.monitor, table_.m > settings_.many_dimensions))
            try_all_or_nothing(context_);
        statistics_.ran(Method::relaxation);
        root_ = solve_root(table_, table_.count, {}, context_.cutoff(), context_.monitor);
        context_.incumbent.raise_bound(root_.branch->bound);
        statistics_.root_bound = std::max(statistics_.root_bound, root_.branch->bound);
        const size_t cells = table_.n * table_.m;
        if (starts(Method::diving, context_.monitor,
                   table_.has_several_windows() && cells > settings_.cells_worth_a_dive))
            dive(context_, root_.branch);
        add_tree({root_.branch}, Method::branch_and_bound);
        if (!advance_to(settings_.easy_work + cells / 8)) run_hard();
        if (prover() == Method::none) return;
        statistics_.proved_by = work_ == 0 ? Method::relaxation : prover();
        context_.incumbent.close();
    }

  private:
    void run_hard() {
        CountSplit split(context_, root_);
        // A split that leaves all reduced costs at 0 has the better bound, but fixes no item: keep both.
        degenerate_ = split.pays() && split.is_degenerate();
        if (degenerate_) add_tree(split.branches(), Method::count_split);
        if (!degenerate_ && advance_to(work_ + settings_.work_worth_a_restart)) return;
        if (!degenerate_ && split.pays() &&
            settings_.wants(Method::count_split, !trees_[0].is_past_its_peak())) {
            const std::vector<SharedBranch> branches = split.branches();
            if (settings_.wants(Method::count_split, split.is_narrow(branches))) {
                trees_.clear();
                add_tree(branches, Method::count_split);
            }
        }
        if (table_.further_windows() <= few_further_windows) {
            const auto listed = std::make_shared<Branch>(*root_.branch);
            listed->count = split.open_counts();
            meeting_.emplace(context_, listed);
        }
        advance_to(SIZE_MAX);
    }

    void add_tree(const std::vector<SharedBranch>& branches, Method method) {
        statistics_.ran(method);
        trees_.emplace_back(context_, ExpandingCore(context_, branches, method, work_));
    }

    Method prover() const {
        for (const Probing& tree : trees_) {
            if (tree.finished()) return tree.prover();
        }
        return meeting_ && meeting_->finished() ? Method::meet_in_middle : Method::none;
    }

    // True if the search is over.
    bool advance_to(size_t work) {
        for (; prover() == Method::none && !context_.monitor.should_stop(); take_turn()) {
            if (work_ >= work) return false;
        }
        return true;
    }

    // A forced method takes every third turn, once there is a solution.
    bool is_turn_of(Method method, bool is_due, size_t phase) const {
        return meeting_ && (is_due || (turns_ % 3 == phase && context_.incumbent.found())) &&
               settings_.wants(method, is_due);
    }

    void take_turn() {
        ++turns_;
        // A node takes longer with more dimensions, so this is a like share of the time at any number of
        // them.
        const double tabu_share = std::min(8.0, static_cast<double>(table_.m * table_.m) / 100);
        const bool is_tabu_due = context_.incumbent.found() &&
                                 static_cast<double>(tabu_work_ + settings_.work_before_tabu_search) <
                                     tabu_share * static_cast<double>(work_);
        if (is_turn_of(Method::tabu_search, is_tabu_due, 0)) return take_tabu_turn();
        if (is_turn_of(Method::meet_in_middle,
                       meeting_ && meeting_->work() < (degenerate_ ? 4 * work_ : work_ / 4), 1))
            return meeting_->advance();
        Probing& behind = *std::min_element(trees_.begin(), trees_.end(),
                                            [](auto& a, auto& b) { return a.work() < b.work(); });
        const size_t before = behind.work();
        behind.advance();
        work_ += behind.work() - before;
        context_.incumbent.raise_bound(behind.bound());
    }

    // Turns that bring nothing come less often.
    void take_tabu_turn() {
        const double before = context_.cutoff();
        const size_t work = tabu_search(context_, root_.branch, tabu_turns_++);
        barren_turns_ = context_.cutoff() < before ? 0 : barren_turns_ + 1;
        tabu_work_ += work * std::min<size_t>(16, 1 + barren_turns_ / 6);
    }

    const Context& context_;
    const Table& table_;
    const Settings& settings_;
    Statistics& statistics_;
    Root root_;
    std::vector<Probing> trees_;
    std::optional<MeetInMiddle>
        meeting_;  // once the search has proved hard, if nearly all cells have one window
    bool degenerate_ = false;
    size_t work_ = 0, turns_ = 0;  // the work is that of the trees
    size_t tabu_work_ = 0, tabu_turns_ = 0, barren_turns_ = 0;
};

}  // namespace

void solve(const Problem& problem, Incumbent& incumbent, Monitor& monitor) {
    const Context context{problem, std::make_shared<const Table>(presolve(problem, monitor)), incumbent,
                          monitor};
    if (monitor.stopped()) return;
    if (context.table->impossible) {
        monitor.statistics().proved_by = Method::presolve;
        return incumbent.close();
    }
    incumbent.raise_bound(context.table->floor);
    Portfolio(context).run();
}

}  // namespace coverpack::selection
