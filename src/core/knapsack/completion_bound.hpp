// A bound on completing a state: the linear relaxation of everything that its front has not decided. It is a
// convex, piecewise linear function of the weight that is lacking, so one pass holds all states against it.
// The filter's allowance has the margin for its rounding.
#pragma once

#include "knapsack/pareto_states.hpp"

namespace coverpack::knapsack {

class CompletionBound {
  public:
    static constexpr size_t no_batch = SIZE_MAX;

    // Any fraction of `weight`, of either sign, may be added at that fraction of the reduced cost.
    void allow(int64_t weight, double reduced, size_t batch) {
        const int64_t length = std::abs(weight);
        if (length > 0)
            (weight > 0 ? up_ : down_).push_back({std::max(0.0, reduced) / length, length, batch});
    }

    void expect_any_reduced_cost() { least_reduced_ = -infinity; }

    size_t size() const { return up_.size() + down_.size(); }

    // Drops the states that cannot reach the weight `aim` within the allowance.
    template <class Cost, class Decided>
    void prune(ParetoStates<Cost>& front, int64_t aim, const StateFilter& filter, Decided decided,
               WorkCounter& effort) {
        if (front.size() == 0) return;
        if (!std::exchange(sorted_, true)) {
            const auto by_rate = [](const Option& a, const Option& b) { return a.rate < b.rate; };
            for (auto* options : {&up_, &down_})
                std::sort(options->begin(), options->end(), effort.metered(by_rate));
        }
        lines_.clear();
        const int64_t lightest = aim - trace(up_, -1, aim, aim - front[0].weight, filter, decided);
        std::reverse(lines_.begin(), lines_.end());
        lines_.push_back({aim, aim, 0, 0});
        const int64_t heaviest =
            aim + trace(down_, 1, aim, front[front.size() - 1].weight - aim, filter, decided);
        effort.spend(size() / 4);

        const Line* line = lines_.data();
        front.keep_if([&](const State<Cost>& state) {
            if (state.weight < lightest || state.weight > heaviest) return false;
            while (line->last < state.weight) ++line;
            const double reduced = filter.reduced(state.weight, state.cost);
            return reduced + line->reduced + line->slope * (state.weight - line->anchor) <= filter.allowance;
        });
    }

  private:
    struct Option {
        double rate;
        int64_t length;
        size_t batch;
    };

    // The bound for weights up to `last`: it is `reduced` at the weight `anchor`.
    struct Line {
        int64_t last, anchor;
        double reduced, slope;
    };

    // Appends the lines on one side of the aim, outwards, and returns how far they reach.
    template <class Decided>
    int64_t trace(const std::vector<Option>& options, int64_t side, int64_t aim, int64_t needed,
                  const StateFilter& filter, Decided decided) {
        int64_t distance = 0;
        double reduced = 0;
        for (const Option& option : options) {
            if (distance >= needed || least_reduced_ + reduced > filter.allowance) break;
            if (option.batch != no_batch && decided(option.batch)) continue;
            const int64_t anchor = aim + side * distance;
            lines_.push_back(
                {side > 0 ? anchor + option.length : anchor, anchor, reduced, side * option.rate});
            distance += option.length;
            reduced += option.rate * option.length;
        }
        return distance;
    }

    std::vector<Option> up_, down_;
    std::vector<Line> lines_;
    double least_reduced_ = 0;  // of a state
    bool sorted_ = false;
};

}  // namespace coverpack::knapsack
