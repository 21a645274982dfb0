#include "proof.hpp"

#include <utility>

namespace coverpack::assignment {
namespace {

// An allowance that leaves a few cells open in each dimension.
double first_step(const Core& core, Effort& effort) {
    std::vector<double> penalties;
    for (const Core::Cell& cell : core.cells) {
        penalties.push_back(std::max(core.to_take(cell), core.to_drop(cell)));
        effort.spend(2);
    }
    const size_t few = 4 * core.dimensions.size();
    if (penalties.size() <= few) return infinity;
    std::nth_element(penalties.begin(), penalties.begin() + static_cast<ptrdiff_t>(few), penalties.end());
    return penalties[few];
}

}  // namespace

double Proof::next_target(const Core& core, const Incumbent& incumbent, Effort& effort) {
    const double bound = std::max(target_, incumbent.bound()),
                 last = std::min(incumbent.cutoff(), core.model->ceiling);
    if (step_ == 0) {
        step_ = std::clamp(first_step(core, effort), (last - bound) / 4096, last - bound);
    } else {
        // The work grows about exponentially with the target. Aim at a few times the last round's.
        const double growth = std::log(static_cast<double>(work_ + 1) / static_cast<double>(last_work_ + 1));
        step_ *= last_work_ == 0 ? 1 : std::clamp(std::log(4) / std::max(growth, 0.1), 0.5, 2.0);
    }
    double target = target_ == -infinity ? bound + step_ : std::max(bound, target_ + step_);
    if (core.model->problem.whole_money) target = std::floor(target);
    if (target_ > -infinity) step_ = std::max(step_, target - target_);
    return target + 0.7 * step_ < last && target > target_ ? target : last;
}

void Proof::advance(const Core& core, Incumbent& incumbent, Effort& effort, uint64_t work) {
    const uint64_t until = effort.spent() + work;
    while (effort.spent() < until && !incumbent.closed()) {
        const uint64_t before = effort.spent();
        if (!search_) {
            target_ = next_target(core, incumbent, effort);
            last_work_ = std::exchange(work_, 0);
            search_.emplace(core.within(target_, effort), target_, prices, effort.monitor().memory_limit(),
                            effort);
        }
        search_->run(incumbent, effort, until);
        search_->save_root_prices(prices);
        work_ += effort.spent() - before;
        const double beyond = core.model->problem.whole_money ? target_ + 1 : target_;
        incumbent.raise_bound(std::min(search_->bound(), std::abs(target_) < 0x1p52 ? beyond : target_));
        if (!search_->finished()) continue;
        if (target_ >= std::min(incumbent.cutoff(), core.model->ceiling)) incumbent.close();
        search_.reset();
    }
}

}  // namespace coverpack::assignment
