#include "knapsack/solve.hpp"

#include "base/statistics.hpp"
#include "knapsack/candidates.hpp"
#include "knapsack/count_bound.hpp"
#include "knapsack/dynamic_programme.hpp"

namespace coverpack::knapsack {
namespace {

struct Branch {
    size_t item;
    bool on_first;
    double bound;  // on both parts
};

// Searches ever larger cores, until one holds every item that could flip in a better solution.
class ExpandingCore {
  public:
    ExpandingCore(const Problem& problem, const GreedyRelaxation& relaxation, DeltaIncumbent& incumbent,
                  WorkCounter& effort)
        : problem_(problem), relaxation_(relaxation), incumbent_(incumbent), effort_(effort) {}

    // Settles the problem, or else says how to split it.
    std::optional<Branch> run(bool may_split) {
        raise(0, Method::relaxation);
        if (incumbent_.closed()) return std::nullopt;
        search_core(nearest_items(problem_, relaxation_, settings_.first_core, effort_),
                    settings_.probed_pivots);
        if (incumbent_.closed()) return std::nullopt;

        candidates_ = list_candidates(problem_, relaxation_, incumbent_.allowance(), effort_);
        count_due_ = effort_.spent() + 2 * candidates_.size() + 1000;
        for (size_t count = settings_.first_core; !incumbent_.closed(); count *= 2) {
            if (const std::optional<Branch> split = may_split ? find_split() : std::nullopt) return split;
            CoreItems choice = choose_core(candidates_, relaxation_, count, effort_);
            if (search_core(std::move(choice.items), settings_.probed_pivots))
                raise(choice.least_left_out, Method::dynamic_programming);
            narrow();
            if (choice.least_left_out == infinity && !incumbent_.closed()) {
                if (!search_core(items_of(candidates_), SIZE_MAX)) throw GiveUp{};
                break;
            }
        }
        return std::nullopt;
    }

  private:
    void raise(double penalty, Method method) {
        if (incumbent_.raise(penalty)) effort_.monitor().statistics().proved_by = method;
    }

    std::optional<Branch> find_split() {
        const std::optional<size_t> giant = find_giant(problem_, relaxation_, candidates_, effort_);
        if (!giant || !starts(Method::giant_branching, effort_.monitor())) return std::nullopt;
        return Branch{*giant, 2 * relaxation_.missing > item_at(problem_, *giant).upper, incumbent_.bound()};
    }

    bool search_core(std::vector<size_t> items, size_t most_pivots) {
        effort_.monitor().statistics().ran(Method::dynamic_programming);
        const KnapsackCore core =
            build_core(problem_, relaxation_, std::move(items), incumbent_.allowance(), effort_);
        return search(core, relaxation_, problem_.whole_money, most_pivots, incumbent_, effort_);
    }

    // Drops candidates. Rounding the count is tried whenever the searches have cost about as much as it does.
    void narrow() {
        if (incumbent_.closed() || incumbent_.allowance() == infinity) return;
        drop_beyond(candidates_, incumbent_.allowance());
        const size_t before = effort_.spent();
        if (!starts(Method::count_bound, effort_.monitor(), before >= count_due_)) return;
        raise(round_count(problem_, relaxation_, candidates_, incumbent_.allowance(), effort_),
              Method::count_bound);
        drop_beyond(candidates_, incumbent_.allowance());
        count_due_ = effort_.spent() + 2 * (effort_.spent() - before);
    }

    const Problem& problem_;
    const GreedyRelaxation& relaxation_;
    DeltaIncumbent& incumbent_;
    WorkCounter& effort_;
    const Settings& settings_ = effort_.monitor().settings();
    std::vector<Candidate> candidates_;
    size_t count_due_ = 0;  // in work
};

// The problem, split depth first by forcing giant items on and off.
class GiantBranching {
  public:
    GiantBranching(const Problem& problem, Incumbent& incumbent, Monitor& monitor)
        : part_(problem), incumbent_(incumbent), effort_(monitor) {}

    void run() {
        statistics_.ran(Method::presolve), statistics_.ran(Method::relaxation);
        settle(infinity);
        if (incumbent_.closed()) return;
        const bool relaxed = statistics_.root_bound < infinity;
        statistics_.proved_by = splits_ > 0 ? Method::giant_branching
                                : relaxed   ? Method::dynamic_programming
                                            : Method::relaxation;
        incumbent_.close();
    }

  private:
    // `elsewhere` bounds the parts that wait for this one.
    void settle(double elsewhere) {
        const std::optional<Branch> split = settle_or_split(elsewhere);
        if (!split) return;
        if (splits_++ == 0) {
            forced_.resize(part_.n);
            if (part_.forced) std::copy_n(part_.forced, part_.n, forced_.begin());
            part_.forced = forced_.data();
        }
        forced_[split->item] = split->on_first ? 1 : -1;
        settle(std::min(elsewhere, split->bound));
        forced_[split->item] = split->on_first ? -1 : 1;
        if (split->bound <= incumbent_.cutoff()) settle(elsewhere);
        forced_[split->item] = 0;
    }

    std::optional<Branch> settle_or_split(double elsewhere) {
        const std::optional<GreedyRelaxation> relaxation = relax(part_, effort_);
        if (splits_ == 0) statistics_.root_bound = relaxation ? relaxation->bound : infinity;
        if (!relaxation) return std::nullopt;
        if (splits_ == 0)
            statistics_.removed_items = relaxation->pinned,
            statistics_.removed_windows = relaxation->unusable;
        DeltaIncumbent delta(part_, *relaxation, elsewhere, incumbent_);
        return ExpandingCore(part_, *relaxation, delta, effort_)
            .run(splits_ < effort_.monitor().settings().most_giants);
    }

    Problem part_;
    Incumbent& incumbent_;
    WorkCounter effort_;
    Statistics& statistics_ = effort_.monitor().statistics();
    std::vector<int8_t> forced_;
    size_t splits_ = 0;
};

}  // namespace

void solve(const Problem& problem, Incumbent& incumbent, Monitor& monitor) {
    if (!monitor.settings().allows(Method::dynamic_programming)) return;
    try {
        GiantBranching(problem, incumbent, monitor).run();
    } catch (const GiveUp&) {
        // The incumbent says how far the search got.
    } catch (const Stopped&) {
        // And the monitor says why.
    }
}

}  // namespace coverpack::knapsack
