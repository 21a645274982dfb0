#include "selection/count_split.hpp"

#include <utility>

#include "selection/root.hpp"

namespace coverpack::selection {
namespace {

// The part of the gap by which the two sides must lift the bound, taken together.
constexpr double gain_that_pays = 0.03;
constexpr size_t few_counts = 6;

}  // namespace

CountSplit::CountSplit(const Table& table, std::shared_ptr<const Branch> whole, double count, double cutoff,
                       Monitor& monitor)
    : table_(table), monitor_(monitor), whole_(std::move(whole)) {
    const auto [least, most] = whole_->count;
    const double below = std::floor(count), bound = whole_->pricing.bound;
    if (std::min(count - below, below + 1 - count) < 1e-6 || below < least || below >= most) return;
    fewer_ = narrowed({least, below}, cutoff);
    more_ = narrowed({below + 1, most}, cutoff);
    pays_ = fewer_->pricing.bound + more_->pricing.bound - 2 * bound >= gain_that_pays * (cutoff - bound);
}

std::shared_ptr<const Branch> CountSplit::narrowed(Range count, double cutoff) {
    if (count.least > count.most) return std::make_shared<const Branch>(Branch{count, {{}, {}, infinity}});
    Root root = split_root(table_, count, whole_->pricing, cutoff, monitor_);
    degenerate_ |= root.degenerate;
    return std::make_shared<const Branch>(Branch{count, std::move(root.pricing)});
}

Range CountSplit::open_counts(double cutoff) const {
    if (pays_ && fewer_->pricing.bound > cutoff) return more_->count;
    return pays_ && more_->pricing.bound > cutoff ? fewer_->count : whole_->count;
}

Branches CountSplit::branches(double cutoff) {
    // Each branch holds a reduced cost for every item.
    const size_t affordable = monitor_.memory_limit() / (8 * sizeof(double) * table_.n);
    Branches found;
    for (const bool upwards : {false, true}) {
        std::shared_ptr<const Branch> rest = upwards ? more_ : fewer_;
        for (size_t k = 0; k < std::min(few_counts, affordable) && rest->pricing.bound <= cutoff; ++k) {
            const auto [least, most] = rest->count;
            found.push_back(narrowed(upwards ? Range{least, least} : Range{most, most}, cutoff));
            rest = narrowed(upwards ? Range{least + 1, most} : Range{least, most - 1}, cutoff);
        }
        if (rest->pricing.bound <= cutoff) found.push_back(std::move(rest));
    }
    open_ = found.size();
    return found;
}

bool CountSplit::is_narrow() const { return open_ <= few_counts; }

}  // namespace coverpack::selection
