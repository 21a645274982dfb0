// Probes with a rising cutoff. Each looks only for points a little above the root's bound, so reduced costs
// leave it a small core. One that finds nothing lifts the bound, and the next reaches further.
#include "general/solve.hpp"

#include "base/safe.hpp"
#include "base/statistics.hpp"
#include "general/enumeration/enumeration.hpp"
#include "general/helpers.hpp"

namespace coverpack::general {
namespace {

constexpr uint64_t no_limit = uint64_t{1} << 62;
constexpr size_t most_columns_for_a_dive = 48;
constexpr size_t first_listed_columns = 24, first_branched_columns = 16;  // that the first probe leaves open
constexpr double growth_of_work = 4;                                      // from probe to probe, as aimed at
constexpr double slight_work = 50'000;  // about what it takes to make a small core
constexpr double outer_reach = 7;       // times that of the first probe
constexpr double work_worth_a_race = 1e6, hopeless_work = 1e11;

// How far above the bound the probes reach.
class Reach {
  public:
    explicit Reach(double first) : reach_(first) {}

    double value() const { return reach_; }
    // Whether a probe this far would cost hardly more than the next one.
    bool nearly_covers(double distance) const { return reach_ * std::sqrt(growth_) >= distance; }

    // Goes back half of the last step, if that looks much too long.
    bool shortens_for(double work) {
        if (work_ == 0 || growth_ < 1.15 || work < 2 * growth_of_work * (work_ + slight_work)) return false;
        growth_ = std::sqrt(growth_), reach_ /= growth_;
        return true;
    }

    // While the core still grows, the work can rise very suddenly.
    void extend(double work, size_t columns) {
        work += slight_work;
        const double power =
            std::log(growth_of_work) / std::log(std::max(1.1, work / std::max(work_, slight_work)));
        const double most = 10 * columns > 11 * columns_ ? 1.6 : 16;
        growth_ = std::clamp(std::pow(growth_, std::min(2.0, power)), 1.05, most);
        reach_ *= growth_, work_ = work, columns_ = columns;
    }

  private:
    double reach_, growth_ = 1.5;
    double work_ = 0;  // of the last probe
    size_t columns_ = 0;
};

class Prober {
  public:
    Prober(Context& context, uint64_t most_work)
        : context_(context), most_work_(most_work), helpers_(context), reach_(first_reach()) {}

    void run() {
        const uint64_t dive = context_.monitor.settings().first_dive;
        if (dive > 0 && context_.root->matrix.n <= most_columns_for_a_dive) helpers_.dive(dive);
        const double bound = context_.root->bound();
        // A short search may not get as far as a probe that finds anything.
        if (most_work_ < no_limit && !is_over()) helpers_.dive(most_work_ / 3);
        if (!is_over()) make_outer_core();
        while (!is_over() && !is_spent()) {
            const bool is_last = reach_.nearly_covers(nearest(context_.cutoff) - bound);
            const Money target =
                is_last ? context_.cutoff : as_money(bound + reach_.value(), context_.incumbent.step() > 0);
            if (!is_inside(target) && !shrink_root()) return context_.close(prover_);
            probe(target, is_last);
            helpers_.catch_up();
        }
    }

  private:
    bool is_over() const { return context_.incumbent.closed(); }
    bool is_spent() const { return context_.work.spent() > most_work_; }

    // False if no point that matters is left.
    bool shrink_root() {
        if (!context_.incumbent.found() || (root_cutoff_ && !(context_.cutoff < *root_cutoff_))) return true;
        CorePointer smaller = context_.maker.shrink(context_.root, *(root_cutoff_ = context_.cutoff));
        if (smaller) context_.root = smaller;
        return smaller != nullptr;
    }

    // The first probes cut their cores from one outer core, if that is much smaller than the root.
    void make_outer_core() {
        const Core& root = *context_.root;
        const double reach = outer_reach * reach_.value();
        size_t open = 0, all = 0;
        for (uint32_t j = 0; j < root.matrix.n; ++j) {
            if (!root.matrix.program.columns[j].is_quantity)
                ++all, open += std::abs(root.simplex.reduced()[j]) <= reach;
        }
        if (3 * open >= all) return;
        outer_target_ =
            std::min(context_.cutoff, as_money(root.bound() + reach, context_.incumbent.step() > 0));
        outer_ = context_.maker.shrink(context_.root, *outer_target_);
    }

    bool is_inside(const Money& target) const { return outer_target_ && !(*outer_target_ < target); }

    double first_reach() const {
        const Core& root = *context_.root;
        const double least = std::max(context_.incumbent.step(), 1e-9 * std::abs(root.bound()));
        std::vector<double> sizes;
        for (uint32_t j = 0; j < root.matrix.n; ++j) {
            const double size = std::abs(root.simplex.reduced()[j]);
            if (!root.matrix.program.columns[j].is_quantity && size > 0.02 * least) sizes.push_back(size);
        }
        if (sizes.empty()) return std::max({least, 1e-3 * std::abs(root.bound()), 1e-9});
        const size_t open = root.matrix.linked.empty() ? first_listed_columns : first_branched_columns;
        const auto nth = sizes.begin() + static_cast<std::ptrdiff_t>(std::min(open, sizes.size() / 2));
        std::nth_element(sizes.begin(), nth, sizes.end());
        return std::clamp(*nth, least, std::max(least, 1 + std::abs(root.bound())));
    }

    void probe(const Money& target, bool is_last) {
        const CorePointer core = context_.maker.shrink(is_inside(target) ? outer_ : context_.root, target);
        probe_work_ = 0;
        if (core && core->simplex.prove_rough_bound()) {
            const auto enumeration = plan_enumeration(core->matrix, core->simplex, context_.work);
            if (enumeration && !is_last && !tree_has_won_ && reach_.shortens_for(enumeration->expected_work))
                return;
            if (!(enumeration && race(*enumeration, *core, target)) && !branch(*core, target, no_limit))
                return;
        }
        if (is_over() || !(target < context_.cutoff)) return context_.close(prover_);
        context_.incumbent.raise_bound(safe::lower(nearest(target), 2));
        context_.monitor.statistics().proved_by = prover_;
        reach_.extend(static_cast<double>(probe_work_), core ? core->matrix.n : 0);
    }

    // The tree's work cannot be foreseen, so it gets a part of what a long enumeration would take.
    bool race(Enumeration& enumeration, const Core& core, const Money& target) {
        if (enumeration.expected_work > std::min(hopeless_work, static_cast<double>(most_work_)))
            return false;
        if (enumeration.expected_work > work_worth_a_race) {
            const double share = tree_has_won_                                  ? 0.5
                                 : enumeration.method() == Method::residue_join ? 0.05
                                                                                : 0.02;
            tree_has_won_ = branch(core, target, static_cast<uint64_t>(share * enumeration.expected_work));
            if (tree_has_won_) return true;
        }
        context_.monitor.statistics().ran(prover_ = enumeration.method());
        const double leeway = std::clamp(nearest(context_.cutoff - target), 0.0, reach_.value());
        Sink sink(core.matrix, core.simplex, std::min(target, context_.cutoff), leeway,
                  [&](const std::vector<double>& point) {
                      context_.offer(core.matrix.program, point, prover_);
                      return std::min(target, context_.cutoff);
                  });
        const uint64_t started = context_.work.spent();
        const bool is_done = enumeration.run(
            sink, context_.work, static_cast<uint64_t>(8 * enumeration.expected_work + work_worth_a_race));
        probe_work_ = context_.work.spent() - started;
        sink.flush();
        return is_done;
    }

    // True if no point of the core is left that matters and costs at most the target.
    bool branch(const Core& core, const Money& target, uint64_t most_work) {
        context_.monitor.statistics().ran(prover_ = Method::branch_and_bound);
        Team team(core.matrix, core.simplex.state(), context_.judge, context_.pseudo_costs, context_.monitor);
        while (!team.finished() && team.work() < most_work && !is_over() && !is_spent()) {
            context_.run_round(team, target, most_work - team.work(), Method::branch_and_bound);
            if (!team.finished()) helpers_.catch_up();
        }
        probe_work_ = team.work();
        return team.finished() || is_over();
    }

    Context& context_;
    const uint64_t most_work_;
    Helpers helpers_;
    Reach reach_;
    std::optional<Money> root_cutoff_, outer_target_;  // what the root and the outer core were last cut to
    CorePointer outer_;
    Method prover_ = Method::relaxation;
    uint64_t probe_work_ = 0;
    bool tree_has_won_ = false;
};

}  // namespace

void solve(const BidProblem& problem, Incumbent& incumbent, Monitor& monitor) {
    solve_briefly(problem, incumbent, monitor, no_limit);
}

void solve_briefly(const BidProblem& problem, Incumbent& incumbent, Monitor& monitor, uint64_t most_work) {
    monitor.statistics().ran(Method::integer_program);
    Context context(problem, incumbent, monitor);
    const Program& program = context.formulation.program;
    context.root = context.maker.make(program, program.box(), context.cutoff);
    if (!context.root) return context.close(Method::relaxation);
    monitor.statistics().proved_by = Method::relaxation;
    incumbent.raise_bound(monitor.statistics().root_bound = context.root->bound());
    Prober(context, most_work).run();
}

}  // namespace coverpack::general
