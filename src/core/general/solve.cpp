#include "general/solve.hpp"

#include "base/safe.hpp"
#include "base/statistics.hpp"
#include "general/core.hpp"
#include "general/enumeration/enumeration.hpp"
#include "general/tree/team.hpp"

namespace coverpack::general {
namespace {

constexpr uint64_t no_limit = uint64_t{1} << 62;

class Search {
  public:
    Search(const BidProblem& problem, Incumbent& incumbent, Monitor& monitor)
        : incumbent_(incumbent),
          monitor_(monitor),
          work_(monitor, 1, 200'000),
          formulation_(formulate(problem)),
          judge_(problem, formulation_, incumbent),
          maker_(incumbent.step(), work_),
          pseudo_costs_(formulation_.program.columns.size()),
          cutoff_(judge_.first_cutoff()) {}

    void run() {
        monitor_.statistics().ran(Method::integer_program);
        monitor_.statistics().proved_by = Method::relaxation;
        root_ = maker_.make(formulation_.program, formulation_.program.box(), cutoff_);
        if (root_) {
            incumbent_.raise_bound(monitor_.statistics().root_bound = root_->bound());
            monitor_.statistics().ran(monitor_.statistics().proved_by = Method::branch_and_bound);
            if (root_->matrix.n > 64 || !search(*root_, cutoff_, monitor_.settings().first_dive)) probe();
        }
        incumbent_.close();
    }

  private:
    void keep(std::optional<Candidate> candidate, Method method) {
        if (!candidate || !incumbent_.offer(std::move(candidate->solution), candidate->cost)) return;
        cutoff_ = std::min(cutoff_, candidate->cutoff);
        monitor_.statistics().found_by = method;
    }

    // True if the core has no point left that costs at most the target and matters.
    bool search(const Core& core, const Money& target, uint64_t most_work) {
        Team team(core.matrix, core.simplex.state(), judge_, pseudo_costs_, monitor_);
        while (!team.finished() && team.work() < most_work) {
            keep(team.run_round(std::min(target, cutoff_), most_work - team.work()),
                 Method::branch_and_bound);
            if (monitor_.should_stop()) throw Stopped{};
        }
        tree_work_ += team.work();
        return team.finished();
    }

    double first_reach() const {
        std::vector<double> sizes;
        for (uint32_t j = 0; j < root_->matrix.n; ++j) {
            const double size = std::abs(root_->simplex.reduced()[j]);
            if (!root_->matrix.program.columns[j].is_quantity && size > 0.02 * incumbent_.step())
                sizes.push_back(size);
        }
        if (sizes.empty()) return infinity;
        const auto nth = sizes.begin() + static_cast<std::ptrdiff_t>(std::min<size_t>(10, sizes.size() - 1));
        std::nth_element(sizes.begin(), nth, sizes.end());
        return *nth;
    }

    bool enumerate(Join& join, const Core& core, const Money& target) {
        Sink sink(core.matrix, core.simplex, std::min(target, cutoff_),
                  [&](const std::vector<double>& point) {
                      work_.spend(10 * formulation_.program.columns.size());
                      keep(judge_.judge(core.matrix.program, point), join.method());
                      return std::min(target, cutoff_);
                  });
        monitor_.statistics().ran(monitor_.statistics().proved_by = join.method());
        const uint64_t started = work_.spent();
        const bool is_over = join.run(sink, work_, static_cast<uint64_t>(8 * join.split.work) + 1'000'000);
        tree_work_ += work_.spent() - started;
        return is_over;
    }

    void exhaust(Core& core, const Money& target) {
        core.simplex.set_cutoff(target);
        if (!core.simplex.prove_rough_bound()) return;
        const std::unique_ptr<Join> join = plan_join(core.matrix, core.simplex, work_);
        if (join && join->split.work < 1e11) {
            if (join->split.work > 3e6) {
                if (search(core, target, static_cast<uint64_t>(tree_share_ * join->split.work))) return;
                tree_share_ = 1.0 / 32;
            }
            if (enumerate(*join, core, target)) return;
        }
        search(core, target, no_limit);
    }

    void probe() {
        const double bound = root_->bound();
        double reach = std::max({first_reach(), incumbent_.step(), 1e-9 * std::abs(bound)}), growth = 1.5;
        double work_before = 0;
        size_t size_before = 0;
        while ((root_ = maker_.shrink(root_, cutoff_))) {
            const double left = nearest(cutoff_) - bound;
            const bool is_last = reach * std::sqrt(growth) >= left;
            const Money target = is_last ? cutoff_ : as_money(bound + reach, incumbent_.step() > 0);
            const uint64_t started = tree_work_;
            const CorePointer core = maker_.shrink(root_, target);
            if (core) exhaust(*core, target);
            if (!(target < cutoff_)) return;
            incumbent_.raise_bound(safe::lower(nearest(target), 2));
            const double work = static_cast<double>(tree_work_ - started) + 30'000;
            const size_t size = core ? core->matrix.n : 0;
            if (work_before > 0)
                growth = std::clamp(
                    std::pow(growth,
                             std::min(2.0, std::log(4) / std::log(std::max(1.1, work / work_before)))),
                    1.05, size > 1.1 * size_before ? 1.7 : 16.0);
            work_before = work, size_before = size;
            reach *= growth;
        }
    }

    Incumbent& incumbent_;
    Monitor& monitor_;
    WorkCounter work_;
    const Formulation formulation_;
    const Judge judge_;
    const CoreMaker maker_;
    PseudoCosts pseudo_costs_;
    Money cutoff_;
    CorePointer root_;
    uint64_t tree_work_ = 0;
    double tree_share_ = 0.25;
};

}  // namespace

void solve(const BidProblem& problem, Incumbent& incumbent, Monitor& monitor) {
    Search(problem, incumbent, monitor).run();
}

}  // namespace coverpack::general
