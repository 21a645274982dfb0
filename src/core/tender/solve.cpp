#include "tender/solve.hpp"

#include "base/node_queue.hpp"
#include "base/statistics.hpp"
#include "tender/lines/way_lists.hpp"
#include "tender/tree/plunge.hpp"

namespace coverpack::tender {
namespace {

// Work is in segments and ways looked at, a few nanoseconds each.
constexpr uint64_t work_a_plunge = 300'000;
constexpr size_t most_plunges_a_round = 32, nodes_left_by_a_plunge = 32;

// Searches in rounds of plunges. Their make-up depends on the work done and never on the clock or the
// threads, and the tender only changes between rounds, so every run gives the same answer.
class Search {
  public:
    Search(Tender& tender, Incumbent& incumbent, Monitor& monitor)
        : tender_(tender),
          incumbent_(incumbent),
          monitor_(monitor),
          statistics_(monitor.statistics()),
          lists_(tender, monitor),
          pseudo_costs_(tender.nobody),
          nodes_(monitor.memory_limit()),
          plungers_(monitor.threads()) {}

    void run() {
        statistics_.proved_by = Method::line_decomposition;
        solve_root();
        while (!nodes_.empty()) {
            statistics_.ran(statistics_.proved_by = Method::branch_and_bound);
            if (nodes_.is_out_of_memory()) return monitor_.stop(Stop::memory_limit);
            run_round();
        }
        incumbent_.close();
    }

  private:
    double cutoff() const { return std::min(incumbent_.cutoff(), tender_.ceiling); }

    Plunger& plunger(size_t worker) {
        if (!plungers_[worker])
            plungers_[worker] = std::make_unique<Plunger>(tender_, incumbent_, pseudo_costs_, monitor_);
        return *plungers_[worker];
    }

    // Tunes the prices and searches locally by turns, for as long as either opens the way for the other.
    void solve_root() {
        Node root{tender_.sides, std::make_shared<const Duals>(first_duals(tender_)), -infinity, {}};
        for (bool is_first = true;; is_first = false) {
            const double before = cutoff();
            PlungeResult result = plunger(0).solve_root(root, before, is_first);
            const size_t exhausted = result.exhausted_lines.size();
            const bool is_left = !result.nodes.empty();
            result.nodes.clear();
            incumbent_.raise_bound(statistics_.root_bound = std::min(root.bound, before));
            take({&result, &result + 1});
            if (!is_left || root.bound > cutoff()) return;
            tender_.sides = root.sides;
            root_ = plunger(0).reduced_costs();
            decide_at_root();
            if (!is_first && exhausted * 50 <= tender_.lines.size() &&
                before - cutoff() <= 0.3 * (before - root.bound))
                break;
        }
        root_work_ = work_;
        nodes_.push(std::move(root), false);
    }

    // Also drops the segments of the closed items, once those are many.
    void decide_at_root() {
        for (const auto& [item, reduced] : root_.by_item) {
            if (tender_.sides[item] == undecided && bound_against(root_.bound, reduced) > cutoff())
                tender_.sides[item] = reduced < 0 ? open : closed;
        }
        const auto count =
            static_cast<size_t>(std::count(tender_.sides.begin(), tender_.sides.end(), closed));
        if (8 * (count - dropped_) < tender_.nobody - dropped_) return;
        dropped_ = count;
        const auto is_closed = [&](const Segment& segment) { return tender_.sides[segment.item] == closed; };
        for (Line& line : tender_.lines) {
            Segment* first = tender_.segments.data() + line.segments.first;
            line.segments.stop -=
                static_cast<uint32_t>(first + line.segments.size() -
                                      std::remove_if(first, first + line.segments.size(), is_closed));
        }
    }

    // Plunges of one round do not learn from each other, so a round stays a small part of the whole.
    std::vector<Node> next_round() {
        const size_t size =
            nodes_.is_short_of_memory() ? 1 : std::min(most_plunges_a_round, 1 + plunges_ / 4);
        std::vector<Node> round;
        for (size_t bytes = 0;
             round.size() < size && bytes <= monitor_.memory_limit() / 4 && !nodes_.empty();) {
            Node node = nodes_.pop();
            if (node.bound > cutoff()) continue;
            bytes += nodes_left_by_a_plunge * node.bytes();
            round.push_back(std::move(node));
        }
        return round;
    }

    void run_round() {
        std::vector<Node> round = next_round();
        const double before = cutoff();
        const Settings& settings = monitor_.settings();
        const bool is_local_due = 10 * local_work_ < work_;
        std::vector<PlungeResult> results(round.size());
        const auto plunge = [&](size_t index, size_t worker) {
            const Plunger::Plan plan{std::max(work_a_plunge, root_work_ / 4), is_local_due && index % 8 == 0};
            results[index] = plunger(worker).plunge(std::move(round[index]), before, plan);
        };
        for_each_task(round.size(), monitor_, plunge,
                      work_ >= settings.work_before_plunge_threads ? round.size() : 1);
        plunges_ += round.size();
        take({results.data(), results.data() + results.size()});
        if (cutoff() < before) decide_at_root();
        incumbent_.raise_bound(std::min(cutoff(), nodes_.least_bound()));
    }

    void take(std::pair<PlungeResult*, PlungeResult*> results) {
        std::vector<uint32_t> exhausted;
        for (PlungeResult* result = results.first; result != results.second; ++result) {
            work_ += result->work, local_work_ += result->local_work;
            statistics_.nodes += result->visited;
            if (result->award && incumbent_.offer(std::move(result->award->solution), result->award->cost))
                statistics_.found_by =
                    result->is_from_local_search ? Method::local_search : Method::branch_and_bound;
            for (const Observation& sample : result->samples) sample.teach(pseudo_costs_);
            for (Node& node : result->nodes) {
                if (node.bound <= cutoff())
                    nodes_.push(std::move(node), result->is_unfinished && &node == &result->nodes.back());
            }
            exhausted.insert(exhausted.end(), result->exhausted_lines.begin(), result->exhausted_lines.end());
        }
        if (monitor_.stopped()) throw Stopped{};
        lists_.extend(std::move(exhausted));
    }

    Tender& tender_;
    Incumbent& incumbent_;
    Monitor& monitor_;
    Statistics& statistics_;
    WayLists lists_;
    PseudoCosts pseudo_costs_;
    NodeQueue<Node> nodes_;
    std::vector<std::unique_ptr<Plunger>> plungers_;  // by worker
    ReducedCosts root_;
    uint64_t work_ = 0, local_work_ = 0, root_work_ = 0;
    size_t plunges_ = 0, dropped_ = 0;
};

}  // namespace

bool solve(const BidProblem& problem, Incumbent& incumbent, Monitor& monitor) {
    std::optional<Tender> tender = presolve(problem, monitor);
    if (!tender) return false;
    Statistics& statistics = monitor.statistics();
    statistics.ran(statistics.proved_by = Method::presolve);
    statistics.ran(Method::line_decomposition);
    statistics.removed_items = tender->nobody - static_cast<size_t>(std::count(
                                                    tender->sides.begin(), tender->sides.end(), undecided));
    tender->impossible ? incumbent.close() : Search(*tender, incumbent, monitor).run();
    return true;
}

}  // namespace coverpack::tender
