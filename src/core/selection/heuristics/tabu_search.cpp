#include "selection/heuristics/tabu_search.hpp"

#include "base/random.hpp"
#include "base/statistics.hpp"
#include "base/vectorised.hpp"
#include "selection/tree/evaluation.hpp"

namespace coverpack::selection {
namespace {

constexpr size_t walks_a_turn = 4, fewest_items = 8, most_items = 128;
constexpr size_t width = 8;  // floats in a vector
constexpr float prohibitive = 1e20f;

float narrow(double value) { return static_cast<float>(std::clamp(value, -1e9, 1e9)); }
float above(float value) { return value > 0 ? value : 0; }

// A walk that flips one or two items a step, on a rough copy of the filter's costs. It may leave the
// box of useful residuals, at a price that rises while it stays outside and falls while it stays inside.
class Walk {
  public:
    Walk(const Core& core, const BoundFilter& filter, double cutoff, size_t seed);

    // True if the step ends inside the box.
    bool step();
    std::vector<uint32_t> flipped() const;
    // Of one step, in nodes of the tree.
    size_t work() const { return 1 + size_ * size_ * lanes_.size() / 8000; }

  private:
    // One row, in units of a typical item.
    struct Lane {
        float residual, low, high;
        float short_rate, surplus_rate;  // the cost of a positive and of a negative residual
    };

    void choose(size_t& first, size_t& second);
    void flip(size_t item);

    size_t items_, size_;  // the places past the items stand for no flip
    std::vector<Lane> lanes_;
    std::vector<float> shifts_;  // by row, then item
    std::vector<float> costs_, barred_, scores_;
    std::vector<size_t> free_at_;
    std::vector<uint8_t> is_flipped_;
    float outside_rate_ = 1;
    size_t steps_ = 0;
    Random random_;
};

// Costs are in units of the distance from the filter's bound to the cutoff.
Walk::Walk(const Core& core, const BoundFilter& filter, double cutoff, size_t seed)
    : items_(core.size()),
      size_((items_ / width + 1) * width),
      shifts_(filter.rows() * size_),
      costs_(size_),
      barred_(size_),
      scores_(size_),
      free_at_(size_),
      is_flipped_(size_),
      random_(seed + 1) {
    const double gap = cutoff - filter.bound();
    for (size_t item = 0; item < items_; ++item) costs_[item] = narrow(filter.flip_cost(item) / gap);
    for (size_t j = 0; j < filter.rows(); ++j) {
        const double unit = core.rows[j].typical;
        const Range box = filter.box(j, cutoff);
        const auto rate = [&](double residual) {
            return residual == 0 ? 0
                                 : narrow(filter.penalty_at(j, residual) / gap * unit / std::abs(residual));
        };
        lanes_.push_back({narrow(filter.residual(j) / unit), narrow((box.least - 0.25) / unit),
                          narrow((box.most + 0.25) / unit), rate(box.most / 2), rate(box.least / 2)});
        for (size_t item = 0; item < items_; ++item)
            shifts_[j * size_ + item] = narrow(filter.shift(item, j) / unit);
    }
    for (size_t count = 0; count < 4; ++count) flip(random_.below(items_));
}

COVERPACK_VECTORISED void Walk::choose(size_t& first, size_t& second) {
    float best = prohibitive;
    float* scores = scores_.data();
    for (size_t a = 0; a < items_; ++a) {
        if (barred_[a] > 0) continue;
        const size_t from = (a + 1) / width * width;
        for (size_t b = from; b < size_; ++b) scores[b] = costs_[a] + costs_[b] + barred_[b];
        for (size_t j = 0; j < lanes_.size(); ++j) {
            const Lane lane = lanes_[j];
            const float *shifts = &shifts_[j * size_], left = lane.residual - shifts[a],
                        outside_rate = outside_rate_;
#pragma omp simd
            for (size_t b = from; b < size_; ++b) {
                const float residual = left - shifts[b];
                const float shortage = lane.short_rate * residual, surplus = -lane.surplus_rate * residual;
                const float over = residual - lane.high, under = lane.low - residual;
                scores[b] += (shortage > surplus ? shortage : surplus) +
                             outside_rate * above(over > under ? over : under);
            }
        }
        for (size_t b = a + 1; b <= items_; ++b) {
            if (scores[b] < best) best = scores[b], first = a, second = b;
        }
    }
}

void Walk::flip(size_t item) {
    if (item >= items_) return;
    for (size_t j = 0; j < lanes_.size(); ++j) {
        float& shift = shifts_[j * size_ + item];
        lanes_[j].residual -= shift;
        shift = -shift;
    }
    costs_[item] = -costs_[item];
    is_flipped_[item] ^= 1;
    free_at_[item] = steps_ + 2 + random_.below(2 + items_ / 12);
}

bool Walk::step() {
    ++steps_;
    for (size_t item = 0; item < items_; ++item) barred_[item] = free_at_[item] > steps_ ? prohibitive : 0;
    size_t first = items_, second = items_;
    choose(first, second);
    flip(first);
    flip(second);
    const bool inside = std::all_of(lanes_.begin(), lanes_.end(), [](const Lane& lane) {
        return lane.low <= lane.residual && lane.residual <= lane.high;
    });
    outside_rate_ = std::clamp(outside_rate_ * (inside ? 0.97f : 1.01f), 0.01f, 1e4f);
    return inside;
}

std::vector<uint32_t> Walk::flipped() const {
    std::vector<uint32_t> items;
    for (uint32_t item = 0; item < items_; ++item) {
        if (is_flipped_[item]) items.push_back(item);
    }
    return items;
}

}  // namespace

size_t tabu_search(const Context& context, const SharedBranch& branch, size_t turn) {
    const Table& table = *context.table;
    Monitor& monitor = context.monitor;
    const double reach = branch->reach(context.cutoff());
    const size_t steps = monitor.settings().steps_a_tabu_walk;
    size_t work = walks_a_turn * steps + table.n * table.m / 8;
    auto items = nearest_items(*branch, std::min(most_items, table.m + 24 * (1 + turn % 3)), reach);
    if (items.empty() || !monitor.settings().wants(Method::tabu_search, items.size() >= fewest_items))
        return work;
    const auto core = make_core(table, branch, std::move(items), reach, monitor);
    if (core->impossible) return work;
    const double cutoff = core->inner(context.cutoff());
    CoreLp lp(*core, monitor);
    if (lp.solve(cutoff) != CoreLp::Outcome::solved || lp.bound() >= cutoff) return work;
    const BoundFilter filter(*core, lp);

    monitor.statistics().ran(Method::tabu_search);
    std::vector<std::pair<std::optional<Candidate>, size_t>> results(walks_a_turn);
    for_each_task(walks_a_turn, monitor, [&](size_t index, size_t) {
        Walk walk(*core, filter, cutoff, turn * walks_a_turn + index);
        Evaluation evaluation(*core, context);
        for (size_t step = 0; step < steps && evaluation.work().proceed(walk.work()); ++step) {
            if (walk.step()) evaluation.consider(filter, walk.flipped());
        }
        results[index] = {evaluation.take_best(), evaluation.work().spent()};
    });
    for (auto& [best, spent] : results) {
        context.offer(std::move(best), Method::tabu_search);
        work += spent;
    }
    return work;
}

}  // namespace coverpack::selection
