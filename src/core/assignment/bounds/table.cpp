#include "assignment/bounds/table.hpp"

#include <array>
#include <utility>

#include "base/pack.hpp"
#include "base/vectorised.hpp"

namespace coverpack::assignment {
namespace {

using Option = Table::Option;

constexpr int lanes = Table::lanes;
static_assert(lanes == coverpack::lanes);

inline int whole_vectors(int count) { return (count + lanes - 1) / lanes * lanes; }

// out[s] = min(a[s] + a_cost, b[s] + b_cost), for `count` states and the rest of their last vector.
// `out` may be `a` if `b` lies after it.
inline void merge(double* out, const double* a, double a_cost, const double* b, double b_cost, int count) {
    for (ptrdiff_t s = 0; s < count; s += lanes)
        store(out + s, lesser(load(a + s) + a_cost, load(b + s) + b_cost));
}

// The same into another row. In that one pass it also finds the least of a[s] + rest[s], and of b[s] +
// rest[s].
inline std::array<double, 2> merge_and_meet(double* out, const double* a, double a_cost, const double* b,
                                            double b_cost, const double* rest, int count) {
    Pack by_a = Pack{} + infinity, by_b = by_a;
    for (ptrdiff_t s = 0; s < count; s += lanes) {
        const Pack first = load(a + s), second = load(b + s), after = load(rest + s);
        by_a = lesser(first + after, by_a), by_b = lesser(second + after, by_b);
        store(out + s, lesser(first + a_cost, second + b_cost));
    }
    return {least_of(by_a), least_of(by_b)};
}

// For `count` states, the least value that the option leads to, its stretch included. A stretch is split into
// parts of 1, 2, 4... steps, each taken or not.
inline const double* spread(const double* values, const Option& option, int count, double* scratch) {
    int left = std::abs(option.steps);
    count = whole_vectors(count);
    values += option.least();
    if (option.blur) {
        merge(scratch, values, 0, values + 1, 0, count + left);
        values = scratch;
    }
    for (int part = 1; left > 0; part *= 2) {
        const int steps = std::min(part, left);
        const double cost = option.step_cost * steps;
        left -= steps;
        merge(scratch, values, option.steps < 0 ? cost : 0, values + steps, option.steps < 0 ? 0 : cost,
              count + left);
        values = scratch;
    }
    return values;
}

inline Option reversed(Option option) {
    option.first = -option.first - option.blur;
    option.steps = -option.steps;
    return option;
}

// The cheapest state that the option leads to from `state`, and what it costs from there on.
inline std::pair<double, int> follow(const double* values, int state, const Option& option) {
    state += option.first;
    std::pair<double, int> best{values[state], state};
    for (int blur = 0; blur <= option.blur; ++blur) {
        for (int steps = !blur; steps <= std::abs(option.steps); ++steps) {
            const int next = state + blur + (option.steps < 0 ? -steps : steps);
            const double value = values[next] + option.step_cost * steps;
            if (value < best.first) best = {value, next};
        }
    }
    return {best.first + option.cost, best.second};
}

COVERPACK_VECTORISED void sweep_back(const Table::Layer* layers, const Table::Row* rows, size_t count,
                                     double* ahead, double* const scratch[2]) {
    for (size_t t = count; t-- > 0;) {
        const Table::Row& row = rows[t];
        const auto& [off, on] = layers[t].options;
        const double* next = ahead + rows[t + 1].zero + row.begin;
        const int width = row.end - row.begin;
        merge(ahead + row.zero + row.begin, spread(next, off, width, scratch[0]), off.cost,
              spread(next, on, width, scratch[1]), on.cost, width);
    }
}

// Fills `behind`, puts each option's least path in its penalty, and cuts the rows to `limit`.
COVERPACK_VECTORISED void sweep_forward(Table::Layer* layers, Table::Row* rows, size_t count, double* ahead,
                                        double* behind, double* const scratch[2], double limit) {
    behind[rows[0].zero] = 0;
    for (size_t t = 0; t < count; ++t) {
        Table::Row& row = rows[t + 1];
        double *from = behind + row.zero, *to = ahead + row.zero;
        const int width = row.end - row.begin, padded = row.begin + whole_vectors(width);
        std::fill_n(to + row.end, lanes, infinity);
        const double* reached[2];
        const auto& options = layers[t].options;
        for (const int on : {0, 1})
            reached[on] =
                spread(behind + rows[t].zero + row.begin, reversed(options[on]), width, scratch[on]);
        const auto least = merge_and_meet(from + row.begin, reached[0], options[0].cost, reached[1],
                                          options[1].cost, to + row.begin, width);
        for (const int on : {0, 1}) layers[t].penalty[on] = least[on] + options[on].cost;
        const int begin = row.begin;
        while (row.begin + 1 < row.end && from[row.begin] + to[row.begin] > limit) ++row.begin;
        while (row.begin + 1 < row.end && from[row.end - 1] + to[row.end - 1] > limit) --row.end;
        for (double* values : {from, to}) {
            std::fill(values + begin, values + row.begin, infinity);
            std::fill(values + row.end, values + padded, infinity);
        }
    }
}

COVERPACK_VECTORISED void fill_between(const Table::Row* rows, size_t count, double* values, size_t size) {
    double* from = values;
    for (size_t t = 0; t < count; ++t) {
        // Running on into the row does no harm.
        for (; from < values + rows[t].zero; from += lanes) store(from, Pack{} + infinity);
        from = values + rows[t].zero + rows[t].end;
    }
    std::fill(from, values + size, infinity);
}

}  // namespace

// The sweeps write all rows but the last before they read them, so only what lies around those is set.
void Table::clear_margins(std::vector<double>& values) const {
    if (values.size() < size_) return values.assign(size_, infinity);
    fill_between(rows_.data(), layers_.size(), values.data(), size_);
}

double Table::solve(const std::vector<double>& item_prices) {
    safe::Sum offset;  // what is taken out to leave no cost negative, so that rounding errors stay relative
    for (Layer& layer : layers_) {
        auto& [off, on] = layer.options;
        const double net = layer.cost - item_prices[layer.item];
        const double taken = on.entry_cost == infinity    ? 0
                             : off.entry_cost == infinity ? net
                                                          : std::min(net, 0.0);
        offset.add(taken);
        off.cost = off.entry_cost - taken;
        on.cost = on.entry_cost + (net - taken);
        COVERPACK_ASSERT(off.cost >= 0 && on.cost >= 0);
    }
    double* const scratch[2] = {scratch_[0].data(), scratch_[1].data()};
    sweep_back(layers_.data(), rows_.data(), layers_.size(), ahead_.data(), scratch);
    const double least = ahead_[rows_[0].zero];
    if (least == infinity) return infinity;
    trace();
    offset.add(least * shrink_);
    return offset.lower();
}

void Table::trace() {
    int state = 0;
    for (size_t t = 0; t < layers_.size(); ++t) {
        const double* next = &ahead_[rows_[t + 1].zero];
        const auto off = follow(next, state, layers_[t].options[0]),
                   on = follow(next, state, layers_[t].options[1]);
        layers_[t].on = on.first < off.first;
        state = layers_[t].on ? on.second : off.second;
        COVERPACK_ASSERT(rows_[t + 1].begin <= state && state < rows_[t + 1].end + lanes);
    }
}

double Table::beyond_usual(const std::vector<double>& item_prices, const std::vector<State>& states) const {
    double paid = ahead_[rows_[0].zero];
    for (const Layer& layer : layers_) {
        // A departure is not in the path's cost if it is the only option.
        const double net = layer.cost - item_prices[layer.item];
        if (states[layer.cell] == State::open && layer.options[net < 0].entry_cost == infinity)
            paid += std::abs(net);
    }
    return paid;
}

void Table::narrow(double slack) {
    const double least = ahead_[rows_[0].zero] * shrink_;
    if (!std::exchange(has_behind_, true)) clear_margins(behind_);
    double* const scratch[2] = {scratch_[0].data(), scratch_[1].data()};
    sweep_forward(layers_.data(), rows_.data(), layers_.size(), ahead_.data(), behind_.data(), scratch,
                  (least + slack) / shrink_);
    for (Layer& layer : layers_) {
        for (double& penalty : layer.penalty) penalty = penalty * shrink_ - least;
    }
    count_work();
}

}  // namespace coverpack::assignment
