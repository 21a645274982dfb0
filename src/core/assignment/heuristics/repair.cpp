#include "assignment/heuristics/repair.hpp"

namespace coverpack::assignment {
namespace {

using Cell = CellCore::Cell;

class Repair {
  public:
    Repair(const CellCore& core, Switches& switches, WorkCounter& effort)
        : core_(core), switches_(switches), effort_(effort), over_(core.model->m), short_(core.model->m) {
        const Model& model = *core.model;
        for (size_t j = 0; j < model.m; ++j) {
            over_[j] = -static_cast<double>(model.capacity[j]);
            short_[j] = static_cast<double>(model.demand[j]);
        }
        for (size_t item = 0; item < model.n; ++item) {
            for (size_t j = 0; j < model.m; ++j) {
                if (!switches[item * model.m + j]) continue;
                const Window window = model.window(item, j);
                over_[j] += window.lower, short_[j] -= window.upper;
            }
            effort.spend(model.m);
        }
    }

    bool done() const {
        const auto met = [](double amount) { return amount <= 0; };
        return std::all_of(over_.begin(), over_.end(), met) && std::all_of(short_.begin(), short_.end(), met);
    }

    // Makes each item's best move, best first, while it is still as good. Returns whether it made any.
    bool sweep() {
        std::vector<Change> changes;
        for (const CellCore::Item& item : core_.items) {
            if (const Change change = best_change(item); change.ratio < infinity) changes.push_back(change);
        }
        const auto worse = [](const Change& a, const Change& b) { return a.ratio > b.ratio; };
        std::make_heap(changes.begin(), changes.end(), worse);
        const bool any = !changes.empty();
        while (!changes.empty() && !done()) {
            std::pop_heap(changes.begin(), changes.end(), worse);
            const Change change = best_change(*changes.back().item);
            changes.pop_back();
            if (change.ratio == infinity) continue;
            if (!changes.empty() && worse(change, changes.front())) {
                changes.push_back(change);
                std::push_heap(changes.begin(), changes.end(), worse);
                continue;
            }
            if (change.leaving) flip(*change.leaving);
            if (change.entering) flip(*change.entering);
        }
        return any;
    }

  private:
    struct Change {
        double ratio;  // the cost of each unit of violation that it removes
        const CellCore::Item* item;
        const Cell *leaving, *entering;
    };

    bool on(const Cell& cell) const { return switches_[cell.origin]; }
    double sign(const Cell& cell) const { return on(cell) ? -1 : 1; }
    double lot(const Cell& cell) const { return static_cast<double>(core_.model->lots[cell.dimension]); }
    double lower(const Cell& cell) const {
        return lot(cell) * static_cast<double>(cell.size + std::min<int64_t>(cell.stretch, 0));
    }
    double upper(const Cell& cell) const {
        return lot(cell) * static_cast<double>(cell.size + std::max<int64_t>(cell.stretch, 0));
    }

    // The violation that flipping the cell removes.
    double relief(const Cell& cell) const {
        const double over = over_[cell.dimension], missing = short_[cell.dimension];
        return std::max(0.0, over) - std::max(0.0, over + sign(cell) * lower(cell)) + std::max(0.0, missing) -
               std::max(0.0, missing - sign(cell) * upper(cell));
    }

    void flip(const Cell& cell) {
        over_[cell.dimension] += sign(cell) * lower(cell);
        short_[cell.dimension] -= sign(cell) * upper(cell);
        switches_[cell.origin] ^= 1;
    }

    Change best_change(const CellCore::Item& item) {
        const Cell *first = &core_.cells[item.first], *last = first + (item.last - item.first);
        const auto count = std::count_if(first, last, [&](const Cell& cell) { return on(cell); });
        Change best{infinity, &item, nullptr, nullptr};
        const auto consider = [&](const Cell* one, const Cell* other, double cost, double removed) {
            if (removed <= 0 || cost >= best.ratio * removed) return;
            best = {cost / removed, &item, on(*one) ? one : other, on(*one) ? other : one};
        };
        for (const Cell* cell = first; cell < last; ++cell) {
            const double removed = relief(*cell), cost = sign(*cell) * cell->cost;
            if (removed <= 0) continue;
            if (on(*cell) ? count > item.limits.least : count < item.limits.most)
                consider(cell, nullptr, cost, removed);
            for (const Cell* other = first; other < last; ++other) {
                if (on(*other) == on(*cell)) continue;
                consider(cell, other, cost + sign(*other) * other->cost, removed + relief(*other));
            }
            effort_.spend(last - first);
        }
        effort_.spend(2 * (last - first));
        return best;
    }

    const CellCore& core_;
    Switches& switches_;
    WorkCounter& effort_;
    std::vector<double> over_, short_;  // each dimension's least total above capacity, and most below demand
};

}  // namespace

bool repair(const CellCore& core, Switches& switches, WorkCounter& effort) {
    constexpr int most_sweeps = 20;
    Repair repair(core, switches, effort);
    for (int sweeps = 0; sweeps < most_sweeps && !repair.done() && repair.sweep();) ++sweeps;
    return repair.done();
}

}  // namespace coverpack::assignment
