// Limits on what several suppliers get together are often slack, so the tender is first solved without them.
//
// Where they bind, they get prices. The priced tender gives a bound and proposes a panel: a set of suppliers.
// Each panel gets prices and a bound of its own, and a solution by repairing the lines that change sides near
// those prices. Then a row rules it out of the tender. Once the tender's bound has passed the best solution,
// the general search finishes the few panels whose bounds have not.
#include "quotas/solve.hpp"

#include <numeric>

#include "base/work_counter.hpp"
#include "bids/check.hpp"
#include "general/solve.hpp"
#include "quotas/prices.hpp"
#include "quotas/repair.hpp"
#include "quotas/restriction.hpp"
#include "slack_rules.hpp"
#include "tender/model.hpp"
#include "tender/solve.hpp"

namespace coverpack::quotas {
namespace {

constexpr size_t bids_worth_prices = 300;  // below these, the general search is the quicker
constexpr size_t steps_a_panel = 30, steps_remembered = 12;
constexpr double gap_worth_a_repair = 1e-5;
constexpr double widest_gap = 0.02, narrowest_gap = 1e-9;  // of the priced tender

// Selects the suppliers that cost nothing and bind nobody, so that panels do not differ in those.
void select_harmless(BidProblem& problem) {
    std::vector<uint8_t> is_bound(problem.items.size());
    for (const Row& row : problem.rows) {
        if (row.owner != Row::always && (row.at_least > 0 || row.at_most < 0)) is_bound[row.owner] = true;
        for (const uint32_t k : is_by_item(row.measure) ? row.terms : Span{})
            is_bound[problem.terms[k].index] = true;
    }
    for (const Bid& bid : problem.bids) {
        is_bound[bid.item] |= bid.windows.size() == 0 || problem.windows[bid.windows.first].lower > 0;
        for (const uint32_t k : bid.windows)
            is_bound[bid.item] |= problem.windows[k].lower == 0 && problem.windows[k].offset != 0;
    }
    for (size_t i = 0; i < is_bound.size(); ++i) {
        Item& item = problem.items[i];
        if (!is_bound[i] && item.fixed <= 0) item.min_count = item.max_count;
    }
}

class PanelSearch {
  public:
    PanelSearch(const BidProblem& problem, Incumbent& incumbent, Monitor& monitor)
        : problem_(problem),
          incumbent_(incumbent),
          monitor_(monitor),
          rest_(problem),
          prices_(problem),
          all_lines_(problem.dimensions()) {
        std::iota(all_lines_.begin(), all_lines_.end(), 0);
        select_harmless(rest_);
    }

    // The searches within it write to the statistics in their own terms.
    ~PanelSearch() {
        Statistics& statistics = monitor_.statistics();
        statistics.found_by = finder_, statistics.proved_by = Method::quota_prices;
        statistics.root_bound = root_bound_, statistics.removed_items = 0;
    }

    void run() {
        // The larger the tender, the less hope there is in the general search of the whole.
        const size_t most_panels = 30 + problem_.bids.size() / 50;
        while (matters(rest_bound_)) {
            if (panels_.size() == most_panels || !propose()) return;
        }
        std::stable_sort(panels_.begin(), panels_.end(),
                         [](const Panel& a, const Panel& b) { return a.bound < b.bound; });
        for (Panel& panel : panels_) {
            if (matters(panel.bound)) finish(panel);
        }
    }

  private:
    struct Panel {
        Solution suppliers;  // without quantities
        double bound;
    };

    bool matters(double bound) const {
        return !incumbent_.closed() && bound < infinity && bound <= incumbent_.cutoff();
    }

    // Passes the least bound on, and throws if the run is to stop.
    void report() {
        double bound = rest_bound_;
        for (const Panel& panel : panels_) bound = std::min(bound, panel.bound);
        incumbent_.raise_bound(bound);
        if (monitor_.should_stop()) throw Stopped{};
    }

    void offer(const Solution& solution) {
        const Verdict verdict = check(problem_, solution.counts.data(), solution.quantities.data());
        if (!verdict.fault && incumbent_.offer(solution, verdict.cost)) finder_ = Method::quota_prices;
    }

    // The tender needs no more precision than the bound has so far.
    double gap() const {
        if (!incumbent_.found()) return widest_gap / static_cast<double>(1 + panels_.size());
        const double cost = incumbent_.cost().nearest();
        return std::clamp(0.1 * (cost - rest_bound_) / (std::abs(cost) + 1e-100), narrowest_gap, widest_gap);
    }

    // False if the priced tender is beyond the search.
    bool propose() {
        std::optional<Relaxed> relaxed = prices_.relax(rest_, gap(), monitor_);
        if (!relaxed) return false;
        rest_bound_ = std::max(rest_bound_, relaxed->bound);
        if (panels_.empty()) root_bound_ = rest_bound_;
        if (relaxed->solution) offer(*relaxed->solution);
        report();
        if (!relaxed->solution || !matters(rest_bound_)) return !matters(rest_bound_);
        Solution& solution = *relaxed->solution;
        panels_.push_back({{solution.selected, {}, solution.counts}, rest_bound_});
        rule_out(solution);
        const Prices before = prices_;
        prices_.adjust(rest_, solution);
        explore(panels_.back(), before, std::move(solution));
        return true;
    }

    void rule_out(const Solution& solution) {
        std::vector<Term> terms;
        double selected = 0;
        for (uint32_t i = 0; i < rest_.items.size(); ++i) {
            terms.push_back({i, solution.selected[i] ? 1.0 : -1.0});
            selected += solution.selected[i];
        }
        rest_.add_row(Measure::selected, terms, -infinity, selected - 1);
    }

    void explore(Panel& panel, Prices prices, Solution solution) {
        const Restriction part(problem_, solution, all_lines_);
        std::vector<size_t> changed_at(problem_.dimensions());  // by line, the latest step
        std::vector<double> before;
        prices.loosen();
        size_t step = 0;
        for (bool has_moved = true; has_moved && step < steps_a_panel;) {
            const std::optional<Relaxed> relaxed = prices.relax(part.problem, narrowest_gap, monitor_);
            if (!relaxed) break;
            panel.bound = std::max(panel.bound, relaxed->bound);
            if (relaxed->solution) part.write_back(*relaxed->solution, solution), offer(solution);
            report();
            if (!relaxed->solution || !matters(panel.bound)) return;
            const std::vector<double>& now = relaxed->solution->quantities;
            ++step;
            for (size_t b = 0; b < before.size(); ++b) {
                if (now[b] != before[b]) changed_at[part.problem.bids[b].dimension] = step;
            }
            before = now;
            has_moved = prices.adjust(part.problem, *relaxed->solution);
        }
        repair_near(panel, changed_at, step, solution);
    }

    // Opens the lines that changed last, and more of them if that leaves the panel far from its bound.
    void repair_near(const Panel& panel, const std::vector<size_t>& changed_at, size_t steps,
                     Solution& solution) {
        std::vector<uint32_t> lines = all_lines_;
        std::stable_sort(lines.begin(), lines.end(),
                         [&](uint32_t a, uint32_t b) { return changed_at[a] > changed_at[b]; });
        const auto is_recent = [&](size_t at) { return at > 0 && at + steps_remembered > steps; };
        const auto recent =
            static_cast<size_t>(std::count_if(changed_at.begin(), changed_at.end(), is_recent));
        std::vector<uint8_t> is_open(lines.size());
        for (const size_t more : {size_t{4}, size_t{16}}) {
            for (size_t k = 0; k < std::min(recent + more, lines.size()); ++k) is_open[lines[k]] = true;
            repair(problem_, is_open, solution, monitor_);
            offer(solution);
            if (!matters(panel.bound + gap_worth_a_repair * std::abs(panel.bound))) return;
        }
    }

    void finish(Panel& panel) {
        const Restriction part(problem_, panel.suppliers, all_lines_);
        Incumbent trial = incumbent_;
        try {
            general::solve(part.problem, trial, monitor_);
        } catch (const Stopped&) {
            // What it has found is kept first.
        }
        if (trial.found() && incumbent_.improved_by(trial.cost())) {
            Solution solution = panel.suppliers;
            solution.quantities.resize(problem_.bids.size());
            part.write_back(trial.solution(), solution);
            incumbent_.offer(std::move(solution), trial.cost());
            finder_ = monitor_.statistics().found_by;
        }
        panel.bound = trial.closed() ? infinity : std::max(panel.bound, trial.bound());
        report();
    }

    const BidProblem& problem_;
    Incumbent& incumbent_;
    Monitor& monitor_;
    BidProblem rest_;  // without the panels so far
    Prices prices_;    // for the rest
    std::vector<uint32_t> all_lines_;
    std::vector<Panel> panels_;
    double rest_bound_ = -infinity, root_bound_ = -infinity;
    Method finder_ = monitor_.statistics().found_by;
};

bool has_lines_and_quotas(const BidProblem& problem) {
    return problem.dimensions() >= problem.items.size() &&
           std::any_of(problem.rows.begin(), problem.rows.end(), is_quota);
}

// Whether a bid has a minimum that is neither a unit nor the line's whole demand.
bool is_lumpy(const BidProblem& problem, const Bid& bid) {
    for (const uint32_t k : bid.windows) {
        const Window& window = problem.windows[k];
        if (window.upper > 0) return window.lower > 1 && window.lower != problem.demand[bid.dimension];
    }
    return false;
}

}  // namespace

bool suits(const BidProblem& problem, Monitor& monitor) {
    const auto is_floor = [](const Row& row) { return is_quota(row) && row.at_least > 0; };
    const auto lumpy = std::count_if(problem.bids.begin(), problem.bids.end(),
                                     [&](const Bid& bid) { return is_lumpy(problem, bid); });
    return 2 * static_cast<size_t>(lumpy) > problem.bids.size() && problem.tiers.empty() &&
           has_lines_and_quotas(problem) &&
           std::none_of(problem.rows.begin(), problem.rows.end(), is_floor) &&
           tender::presolve(without_quotas(problem), monitor).has_value();
}

void solve(const BidProblem& problem, Incumbent& incumbent, Monitor& monitor) {
    if (!has_lines_and_quotas(problem)) return;
    const BidProblem relaxed = without_quotas(problem);
    if (!tender::suits(relaxed, monitor.settings())) return;
    bool is_taken = true;
    solve_without_rules(
        incumbent, monitor, [&](Incumbent& trial) { is_taken = solve_tender(relaxed, trial, monitor); },
        [&](const Solution& found) {
            return !check(problem, found.counts.data(), found.quantities.data()).fault;
        });
    if (!is_taken || incumbent.closed() || monitor.stopped()) return;
    if (starts(Method::quota_prices, monitor, problem.bids.size() >= bids_worth_prices))
        PanelSearch(problem, incumbent, monitor).run();
}

}  // namespace coverpack::quotas
