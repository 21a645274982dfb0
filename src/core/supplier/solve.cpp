#include "supplier/solve.hpp"

#include <deque>

#include "base/node_queue.hpp"
#include "base/statistics.hpp"
#include "supplier/tree/node_solver.hpp"

namespace coverpack::supplier {
namespace {

constexpr size_t nodes_dealt = 4;  // to each thread, at the start of a turn

// A small problem that yields no solution in this much work likely has none, for a reason that prices do not
// show. The general search's cheaper nodes then find that out sooner.
constexpr size_t few_offers = 300;
constexpr uint64_t patience = 10'000'000;

// Makes a node one of a branch's two children.
void descend(Node& node, const Branch& branch, bool upper) {
    node.origin = branch, node.is_upper = upper;
    if (!branch.is_on_cost()) return branch.apply(node.domain, upper);
    (upper ? node.bound : node.cutoff) = branch.first_upper;
    if (upper) node.reach *= 2;
}

// One thread's part of the search. It takes the node with the least bound, and plunges from there.
class Searcher {
  public:
    Searcher(const Model& model, Monitor& monitor)
        : solver(model, monitor), nodes(monitor.memory_limit()), monitor_(monitor) {}

    void explore(Incumbent& incumbent, uint64_t work) {
        const uint64_t start = solver.spent();
        while (!nodes.empty() && solver.spent() - start < work) {
            incumbent.raise_bound(nodes.least_bound());
            if (incumbent.closed()) return;
            Node node = nodes.pop();
            if (node.bound <= incumbent.cutoff()) plunge(std::move(node), incumbent, start + work);
            if (nodes.is_out_of_memory()) monitor_.stop(Stop::memory_limit);
            if (monitor_.stopped()) throw Stopped{};
        }
    }

    NodeSolver solver;
    NodeQueue<Node> nodes;

  private:
    void plunge(Node node, Incumbent& incumbent, uint64_t until) {
        for (;;) {
            ++monitor_.statistics().nodes;
            const std::optional<Branch> branch = solver.solve(node, incumbent);
            if (!node.origin) monitor_.statistics().root_bound = std::min(node.bound, incumbent.bound());
            if (!branch) return;
            monitor_.statistics().ran(Method::branch_and_bound);
            node.bundle.drop_idle();
            Node other = node;
            const bool upper_first = branch->upper_weight > 0.4;
            descend(node, *branch, upper_first), descend(other, *branch, !upper_first);
            nodes.push(std::move(other), false);
            const bool is_promising =
                !incumbent.found() || 2 * node.bound <= nodes.least_bound() + incumbent.cutoff();
            if (!is_promising || solver.spent() >= until) return nodes.push(std::move(node), is_promising);
        }
    }

    Monitor& monitor_;
};

// Searches in turns that are counted in work. In each, every thread has a few of the best nodes and an
// incumbent of its own, and their results are merged in order, so that timing decides nothing.
class Search {
  public:
    Search(const Model& model, Incumbent& incumbent, Monitor& monitor)
        : model_(model), incumbent_(incumbent), monitor_(monitor) {}

    // Also when it was stopped.
    ~Search() {
        if (incumbent_.cutoff() < first_cutoff_)
            monitor_.statistics().found_by = Method::supplier_decomposition;
    }

    // False if it gives up.
    bool run() {
        Searcher& first = searchers_.emplace_back(model_, monitor_);
        first.nodes.push(first.solver.root(), false);
        const uint64_t turn = monitor_.settings().supplier_turn;
        first.explore(incumbent_, turn);
        while (!first.nodes.empty() && !incumbent_.closed()) {
            incumbent_.raise_bound(first.nodes.least_bound());
            if (!incumbent_.found() && model_.offers.size() <= few_offers && first.solver.spent() > patience)
                return false;
            const bool is_alone = monitor_.threads() == 1 || first.nodes.is_short_of_memory();
            is_alone ? first.explore(incumbent_, turn) : share_turn(turn);
        }
        incumbent_.close();
        return true;
    }

  private:
    // The first searcher holds all nodes between turns.
    size_t deal_nodes() {
        NodeQueue<Node>& nodes = searchers_.front().nodes;
        std::vector<Node> best;
        while (!nodes.empty() && best.size() < nodes_dealt * monitor_.threads()) best.push_back(nodes.pop());
        const size_t count = std::min(best.size(), monitor_.threads());
        while (searchers_.size() < count)
            searchers_.emplace_back(model_, monitor_).solver.pseudo_costs =
                searchers_.front().solver.pseudo_costs;
        for (size_t k = 0; k < best.size(); ++k)
            searchers_[k % count].nodes.push(std::move(best[k]), k < count);
        return count;
    }

    void share_turn(uint64_t turn) {
        const size_t count = deal_nodes();
        std::vector<Incumbent> own(count, incumbent_);
        for_each_task(count, monitor_, [&](size_t k, size_t) {
            try {
                searchers_[k].explore(own[k], turn);
            } catch (const Stopped&) {
                // What it found still counts.
            }
        });
        for (size_t k = 0; k < count; ++k) {
            if (own[k].found()) incumbent_.offer(std::move(own[k].solution()), own[k].cost());
            while (k > 0 && !searchers_[k].nodes.empty())
                searchers_.front().nodes.push(searchers_[k].nodes.pop(), false);
        }
        if (monitor_.stopped()) throw Stopped{};
    }

    const Model& model_;
    Incumbent& incumbent_;
    Monitor& monitor_;
    const double first_cutoff_ = incumbent_.cutoff();
    std::deque<Searcher> searchers_;
};

}  // namespace

bool solve(const BidProblem& problem, Incumbent& incumbent, Monitor& monitor) {
    const std::optional<Model> model = model_of(problem);
    if (!model || !starts(Method::supplier_decomposition, monitor)) return false;
    monitor.statistics().proved_by = Method::supplier_decomposition;
    return Search(*model, incumbent, monitor).run();
}

}  // namespace coverpack::supplier
