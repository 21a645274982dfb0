#include "assignment/alike/pattern_pricing.hpp"

#include "base/safe.hpp"
#include "base/vectorised.hpp"

namespace coverpack::assignment {
namespace {

constexpr uint64_t most_looks = 20'000;  // for one bin

COVERPACK_VECTORISED void add_piece(const double* before, double* after, size_t width, size_t size,
                                    double price) {
    std::copy_n(before, size, after);
#pragma omp simd
    for (size_t k = size; k < width; ++k) {
        const double with = before[k - size] + price, without = before[k];
        after[k] = with > without ? with : without;
    }
}

}  // namespace

void PatternPricing::fill_table(const PackingNode& node, const std::vector<double>& prices,
                                WorkCounter& effort) {
    node_ = &node, prices_ = prices.data();
    int64_t largest = 0;
    for (size_t bin = 0; bin < bins_; ++bin) largest = std::max(largest, node.room(bin));
    for (shift_ = 0; steps(largest) >= most_width_;) ++shift_;
    width_ = steps(largest) + 1;
    priced_.clear();
    for (Index piece = 0; piece < prices.size() && (*pieces_)[piece].size <= largest; ++piece) {
        if (node.is_loose(piece) && prices[piece] > 0) priced_.push_back(piece);
    }
    table_.resize(std::max(table_.size(), (priced_.size() + 1) * width_));
    std::fill_n(table_.begin(), width_, 0);
    for (size_t k = 0; k < priced_.size(); ++k) {
        const Index piece = priced_[k];
        add_piece(&table_[k * width_], &table_[(k + 1) * width_], width_, steps((*pieces_)[piece].size),
                  prices[piece]);
        effort.spend(10 + width_ / 12);
    }
}

double PatternPricing::rounded_up(double value) const {
    return safe::upper(value, static_cast<double>(priced_.size() + 2));
}

double PatternPricing::most_within(int64_t room) const { return rounded_up(value(priced_.size(), room)); }

// The pattern behind the table's value. Values rise down a column, so its last piece is found by bisection.
void PatternPricing::trace(Pattern& pattern) const {
    pattern.pieces.clear();
    size_t count = priced_.size(), column = steps(node_->room(pattern.bin));
    for (double worth; (worth = table_[count * width_ + column]) > 0;) {
        size_t less = 0;
        while (count - less > 1) {
            const size_t middle = (less + count) / 2;
            (table_[middle * width_ + column] < worth ? less : count) = middle;
        }
        pattern.pieces.push_back(priced_[--count]);
        column -= steps((*pieces_)[priced_[count]].size);
    }
}

void PatternPricing::extend(size_t count, int64_t room, double worth) {
    if (worth > best_worth_) best_worth_ = worth, best_ = partial_;
    for (; count > 0 && worth + value(count, room) > best_worth_ && ++looks_ < most_looks; --count) {
        const Index piece = priced_[count - 1];
        const int64_t rest = room - (*pieces_)[piece].size;
        if (rest < 0 || worth + prices_[piece] + value(count - 1, rest) <= best_worth_) continue;
        partial_.pieces.push_back(piece);
        if (node_->admits(partial_)) extend(count - 1, rest, worth + prices_[piece]);
        partial_.pieces.pop_back();
        looks_ += 4;
    }
}

double PatternPricing::best(Pattern& pattern, WorkCounter& effort) {
    const int64_t room = node_->room(pattern.bin);
    trace(pattern);
    effort.spend(20 + 30 * pattern.pieces.size());
    if (node_->admits(pattern)) return most_within(room);

    while (!pattern.pieces.empty() && !node_->admits(pattern)) pattern.pieces.pop_back();
    partial_ = {pattern.bin, {}}, best_ = pattern, best_worth_ = 0, looks_ = 0;
    for (const Index piece : pattern.pieces) best_worth_ += prices_[piece];
    extend(priced_.size(), room, 0);
    effort.spend(2 * looks_);
    pattern = best_;
    return looks_ < most_looks ? rounded_up(best_worth_) : most_within(room);
}

}  // namespace coverpack::assignment
