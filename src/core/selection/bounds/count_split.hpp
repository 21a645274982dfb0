// Branching on the number of items. Where items are alike in size, rounding that number down or up lifts the
// bound a long way. The ranges of counts cover every solution once, and each gets prices of its own.
#pragma once

#include "base/settings.hpp"
#include "selection/bounds/root_lp.hpp"
#include "selection/context.hpp"

namespace coverpack::selection {

class CountSplit {
  public:
    CountSplit(const Context& context, const Root& root) : context_(context), whole_(root.branch) {
        const Settings& settings = context.monitor.settings();
        const auto [least, most] = whole_->count;
        const double below = std::floor(root.count), bound = whole_->bound;
        const bool is_fractional = std::min(root.count - below, below + 1 - root.count) >= 1e-6;
        if (!settings.wants(Method::count_split, is_fractional) || below < least || below >= most) return;
        fewer_ = narrowed({least, below});
        more_ = narrowed({below + 1, most});
        const double gain = fewer_->bound + more_->bound - 2 * bound;
        pays_ = settings.wants(Method::count_split, gain >= gain_that_pays * (context.cutoff() - bound));
    }

    bool pays() const { return pays_; }
    // Whether the split leaves many reduced costs at 0.
    bool is_degenerate() const { return degenerate_; }
    // Whether there are few branches. Many would repeat each other's work.
    static bool is_narrow(const std::vector<SharedBranch>& branches) { return branches.size() <= few_counts; }

    Range open_counts() const {
        if (pays_ && !is_open(*fewer_)) return more_->count;
        return pays_ && !is_open(*more_) ? fewer_->count : whole_->count;
    }

    // A branch for each count near the relaxation's, and one for the rest on either side. Only if it pays.
    std::vector<SharedBranch> branches() {
        // Each branch holds a reduced cost for every item.
        const size_t affordable = context_.monitor.memory_limit() / (8 * sizeof(double) * context_.table->n);
        std::vector<SharedBranch> found;
        for (const bool upwards : {false, true}) {
            SharedBranch rest = upwards ? more_ : fewer_;
            for (size_t k = 0; k < std::min(few_counts, affordable) && is_open(*rest); ++k) {
                const auto [least, most] = rest->count;
                found.push_back(narrowed(upwards ? Range{least, least} : Range{most, most}));
                rest = narrowed(upwards ? Range{least + 1, most} : Range{least, most - 1});
            }
            if (is_open(*rest)) found.push_back(std::move(rest));
        }
        return found;
    }

  private:
    // The part of the gap by which the two sides must lift the bound, taken together.
    static constexpr double gain_that_pays = 0.03;
    static constexpr size_t few_counts = 6;

    bool is_open(const Branch& branch) const { return branch.bound <= context_.cutoff(); }

    SharedBranch narrowed(Range count) {
        if (count.least > count.most) return std::make_shared<const Branch>(Branch{count, {}, {}, infinity});
        const Root root = split_root(*context_.table, count, *whole_, context_.cutoff(), context_.monitor);
        degenerate_ |= root.degenerate;
        return root.branch;
    }

    const Context& context_;
    SharedBranch whole_, fewer_, more_;
    bool pays_ = false, degenerate_ = false;
};

}  // namespace coverpack::selection
