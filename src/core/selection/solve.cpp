#include "selection/solve.hpp"

#include <memory>

#include "selection/root.hpp"
#include "selection/tree.hpp"
#include "selection/knobs.hpp"

namespace coverpack::selection {
namespace {

struct Branch {
    Range count;
    Root root;
    size_t done = 0;  // items
    bool started = false;
    double next;  // bound on the rest
};

}  // namespace

void solve(const Problem& problem, Incumbent& incumbent, Monitor& monitor) {
    const Table table = presolve(problem, monitor);
    if (monitor.stopped()) return;
    if (table.impossible) return incumbent.close();
    incumbent.raise_bound(table.floor);
    auto cutoff = [&] { return std::min(table.ceiling, incumbent.cutoff()); };
    std::vector<Branch> branches;
    auto add = [&](Range count, std::vector<double> start) {
        if (count.least > count.most) return;
        Root root = solve_root(table, count, std::move(start), cutoff(), monitor);
        const double bound = root.pricing.bound;
        branches.push_back({count, std::move(root), 0, false, bound});
    };
    add(table.count, {});
    size_t total = 0;
    while (!monitor.should_stop()) {
        if (branches.empty()) return incumbent.close();
        auto it = std::min_element(branches.begin(), branches.end(), [](auto& a, auto& b) { return a.next < b.next; });
        if (it->next > cutoff()) return incumbent.close();
        incumbent.raise_bound(it->next);
        if (KNOB(COUNT, 0) && !it->started && it->count.least < it->count.most && (KNOB(COUNT,0) == 2 || std::abs(it->root.count - std::round(it->root.count)) > 1e-6)) {
            Branch old = std::move(*it);
            branches.erase(it);
            const double c = std::clamp(std::floor(old.root.count + 1e-6), old.count.least, old.count.most - 1);
            add({old.count.least, c}, old.root.pricing.prices);
            add({c + 1, old.count.most}, old.root.pricing.prices);
            continue;
        }
        Branch& branch = *it;
        const Pricing& pricing = branch.root.pricing;
        const double reach = (cutoff() - pricing.bound) * (1 + 1e-9);
        const size_t size = std::max<size_t>(table.m + KNOB(FIRST, 8), branch.done * KNOB(GROW, 2));
        std::vector<uint32_t> items = nearest_items(pricing, size + 1, reach);
        double next = infinity;
        if (items.size() > size) next = pricing.bound + std::abs(pricing.reduced[items.back()]) * (1 - 1e-9), items.pop_back();
        const Core core = make_core(table, branch.count, pricing, items, reach, monitor);
        if (!core.impossible) {
            const Dominance dominance = find_dominance(table, pricing, items, monitor);
            Tree tree(core, dominance, incumbent, monitor);
            const size_t stepsize = KNOB(STEP, 1);
            for (size_t k = branch.done; k < items.size() || !branch.started;) {
                std::vector<Task> pool;
                Task task{std::vector<int8_t>(items.size()), pricing.bound};
                const size_t end = branch.started ? k + 1 : items.size();
                for (size_t i = end; i < items.size(); ++i) task.sides[i] = pricing.reduced[items[i]] < 0 ? 1 : -1;
                if (branch.started) {
                    task.sides[k] = pricing.reduced[items[k]] < 0 ? -1 : 1;
                    task.bound += std::abs(pricing.reduced[items[k]]) * (1 - 1e-9);
                }
                (void)stepsize;
                branch.started = true;
                k = end;
                pool.push_back(task);
                size_t work = 0;
                while (!pool.empty() && !monitor.should_stop()) {
                    Task t = std::move(pool.back());
                    pool.pop_back();
                    if (t.bound > cutoff()) continue;
                    Harvest h = tree.search(t, cutoff(), 2000);
                    work += h.work;
                    if (h.best && incumbent.improved_by(h.best->cost)) {
                        Solution solution = expand(table, pricing, core, *h.best);
                        postsolve(problem, table, solution);
                        incumbent.offer(std::move(solution), h.best->cost);
                    }
                    for (auto& l : h.left) pool.push_back(std::move(l));
                }
                total += work;
                if (KNOB(V, 0) > 1 || (KNOB(V, 0) && k == items.size())) fprintf(stderr, "count %g..%g k %zu h %.1f gap %.1f work %zu total %zu\n", branch.count.least, branch.count.most, k, task.bound - pricing.bound, cutoff() - pricing.bound, work, total);
                if (monitor.stopped()) return;
            }
        }
        if (monitor.stopped()) return;
        branch.started = true;
        branch.done = items.size();
        branch.next = next;
    }
}

}  // namespace coverpack::selection
