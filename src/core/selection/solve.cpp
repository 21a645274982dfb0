#include "selection/solve.hpp"

#include <utility>

#include "selection/presolve.hpp"
#include "selection/root.hpp"
#include "selection/sweep.hpp"
#include "selection/knobs.hpp"

namespace coverpack::selection {
namespace {

class Search {
  public:
    Search(const Problem& problem, const Table& table, Incumbent& incumbent, Monitor& monitor)
        : table_(table), incumbent_(incumbent), monitor_(monitor), record_(problem, table, incumbent), sweep_(table, record_, monitor) {}

    void run() {
        Root root = solve_root(table_, table_.count, {}, record_.cutoff(), monitor_);
        const auto whole = std::make_shared<const Branch>(Branch{table_.count, std::move(root.pricing)});
        sweep_.add(whole);
        if (KNOB(TARGET, 0)) sweep_.limit(whole->pricing.bound + KNOB(TARGET, 0));
        advance_to(KNOB(SPLITAT, 4000) + table_.n * table_.m / 8);
        if (!done()) split_by_count(*whole, root.count);
        for (size_t work = 100000; !done(); work *= 2) {
            advance_to(work);
        }
        if (KNOB(STAT, 0)) { FILE* f = fopen("/work/scratch/nodes", "w"); fprintf(f, "%zu", sweep_.work()); fclose(f); }
        record_.publish();
        sweep_.finished() ? incumbent_.close() : incumbent_.raise_bound(sweep_.bound());
    }

  private:
    bool done() { return sweep_.finished() || monitor_.should_stop(); }

    void advance_to(size_t work) {
        while (sweep_.work() < work && !done()) {
            sweep_.advance();
            incumbent_.raise_bound(sweep_.bound());
            if (sweep_.work() < next_publication_) continue;
            record_.publish();
            next_publication_ = sweep_.work() + table_.n * table_.m / 4;
        }
    }

    void split_by_count(const Branch& whole, double count) {
        const double below = std::clamp(std::floor(count + 1e-6), whole.count.least, whole.count.most);
        Sweep split(table_, record_, monitor_);
        const auto branch = [&](Range range) { return std::make_shared<const Branch>(Branch{range, split_root(table_, range, whole.pricing, record_.cutoff(), monitor_).pricing}); };
        size_t open = 0;
        for (double step : {-1, 1}) {
            for (double k = below + (step > 0); whole.count.least <= k && k <= whole.count.most; k += step) {
                auto tail = branch(step > 0 ? Range{k, whole.count.most} : Range{whole.count.least, k});
                if (KNOB(V, 0)) fprintf(stderr, "split %g: %.3f\n", k, (tail->pricing.bound - whole.pricing.bound) / (record_.cutoff() - whole.pricing.bound));
                if (tail->pricing.bound > record_.cutoff()) break;
                ++open;
                if (KNOB(COUNT, 0) < 2 || open > 20) { split.add(tail); break; }
                split.add(branch({k, k}));
            }
        }
        if (KNOB(COUNT, 0) && !monitor_.stopped()) sweep_ = std::move(split);
    }

    const Table& table_;
    Incumbent& incumbent_;
    Monitor& monitor_;
    Record record_;
    Sweep sweep_;
    size_t next_publication_ = table_.n * table_.m / 64;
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
