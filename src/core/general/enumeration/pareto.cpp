// Dynamic programming over the blocks, where a single row is left between them (Pisinger, 1995).
//
// A state takes any options of the blocks so far, and the first of all later ones. Of two states, one that
// uses no less of the row and costs no less is dropped. So is one whose terms leave no room for a change.
#include "base/safe.hpp"
#include "general/enumeration/enumeration.hpp"

namespace coverpack::general {
namespace {

struct State {
    double use, cost, terms;  // the use is of the row, less its limit
    uint32_t rest, option;    // the link before it, and its latest option if that has no link yet
};

class Pareto : public Enumeration {
  public:
    Pareto(const Matrix& matrix, const Blocks& blocks, uint32_t row, double room)
        : matrix_(matrix), blocks_(blocks), uses_(matrix.n) {
        const double sign = matrix.at_most[row] < infinity ? 1 : -1;
        for (const auto& [j, value] : matrix.rows[row]) uses_[j] = sign * value;
        start_ = {sign > 0 ? -matrix.at_most[row] : matrix.at_least[row], 0, blocks.spent, none, none};
        for (uint32_t j = 0; j < matrix.n; ++j) add_change(start_, j, blocks.start[j]);
        estimate_work(room, matrix.typical[row]);
    }

    Method method() const override { return Method::dynamic_programming; }

    bool run(Sink& sink, WorkCounter& work, uint64_t most_work) override {
        const uint64_t end = work.spent() + most_work;
        states_ = {start_};
        offer_best(sink);
        for (const Span block : blocks_.blocks) {
            keep_states(sink.room() - blocks_.options[block.first + 1].cost);
            before_ = states_;
            for (uint32_t k = block.first + 1; k < block.stop; ++k) {
                work.spend(5 * (states_.size() + before_.size()));
                if (work.spent() > end || states_.size() + links_.size() / 8 > most_stored(4, work.monitor()))
                    return false;
                merge(k, sink.room());
                offer_best(sink);
            }
        }
        return true;
    }

  private:
    void add_change(State& state, uint32_t j, double change) const {
        state.use += uses_[j] * change;
        state.cost += nearest(matrix_.program.columns[j].cost) * change;
    }

    // The states are no more than the combinations, nor than the sums that these can reach.
    void estimate_work(double room, double typical) {
        const std::vector<double> counts = count_combinations(blocks_, room);
        expected_work = 0;
        for (size_t k = 0; k < blocks_.blocks.size(); ++k)
            expected_work +=
                10 * (blocks_.blocks[k].size() - 1) * std::min(counts[k], 4 * typical * std::sqrt(k + 1.0));
    }

    void keep_states(double most_terms) {
        const auto is_spent = [&](const State& state) { return state.terms > most_terms; };
        states_.erase(std::remove_if(states_.begin(), states_.end(), is_spent), states_.end());
        for (State& state : states_) {
            if (state.option == none) continue;
            links_.push_back({state.rest, state.option});
            state.rest = static_cast<uint32_t>(links_.size() - 1), state.option = none;
        }
    }

    void merge(uint32_t option, double room) {
        State change{0, 0, blocks_.options[option].cost, none, option};
        blocks_.for_each_change(option, [&](uint32_t j, double amount) { add_change(change, j, amount); });
        merged_.clear();
        const auto add = [&](const State& state) {
            if (state.terms > room || (!merged_.empty() && state.cost >= merged_.back().cost)) return;
            if (!merged_.empty() && state.use == merged_.back().use) merged_.pop_back();
            merged_.push_back(state);
        };
        auto old = states_.begin();
        for (const State& from : before_) {
            const State next{from.use + change.use, from.cost + change.cost, from.terms + change.terms,
                             from.rest, option};
            for (; old != states_.end() && old->use <= next.use; ++old) add(*old);
            add(next);
        }
        std::for_each(old, states_.end(), add);
        states_.swap(merged_);
    }

    void offer_best(Sink& sink) {
        const auto fits = [](const State& state) { return state.use <= 0; };
        const auto stop = std::partition_point(states_.begin(), states_.end(), fits);
        if (stop == states_.begin() || stop[-1].cost > sink.most_cost() || stop[-1].cost >= offered_) return;
        offered_ = stop[-1].cost;
        std::vector<double> point = blocks_.start;
        if (stop[-1].option != none) blocks_.apply(stop[-1].option, point);
        for (uint32_t at = stop[-1].rest; at != none; at = links_[at].rest)
            blocks_.apply(links_[at].option, point);
        sink.offer(point);
    }

    const Matrix& matrix_;
    const Blocks blocks_;
    std::vector<double> uses_;  // by column
    State start_;
    std::vector<State> states_, before_, merged_;  // by rising use and falling cost
    std::vector<Stored::Link> links_;
    double offered_ = infinity;
};

}  // namespace

std::unique_ptr<Enumeration> plan_pareto(const Matrix& matrix, const Blocks& blocks, double room) {
    const auto& is_local = blocks.is_local;
    if (std::count(is_local.begin(), is_local.end(), 0) != 1 || !safe::is_exact(4 * matrix.cost_size))
        return nullptr;
    const auto row = static_cast<uint32_t>(std::find(is_local.begin(), is_local.end(), 0) - is_local.begin());
    if (matrix.at_least[row] > -infinity && matrix.at_most[row] < infinity) return nullptr;
    return std::make_unique<Pareto>(matrix, blocks, row, room);
}

}  // namespace coverpack::general
