#include "assignment/alike/subset_sum.hpp"

#include <algorithm>

#include "base/pack.hpp"

namespace coverpack::assignment {
namespace {

constexpr size_t most_listed = 20;

// A sum of sizes, and the sizes that make it, one bit each.
using Subset = std::pair<int64_t, uint32_t>;

// The subsets of every other size from `first` on that fit in `room`, by rising sum.
std::vector<Subset> subsets(const std::vector<int64_t>& sizes, size_t first, int64_t room) {
    std::vector<Subset> found{{0, 0}}, larger, merged;
    for (size_t k = first; k < sizes.size(); k += 2) {
        larger.clear();
        for (const auto& [sum, bits] : found) {
            if (sum + sizes[k] <= room) larger.emplace_back(sum + sizes[k], bits | 1u << k);
        }
        merged.resize(found.size() + larger.size());
        std::merge(found.begin(), found.end(), larger.begin(), larger.end(), merged.begin());
        found.swap(merged);
    }
    return found;
}

}  // namespace

void ReachableSums::reset(int64_t limit) {
    bits_.assign(static_cast<size_t>(limit / 64 + 1), 0);
    labels_.resize(std::max(labels_.size(), 64 * bits_.size()));
    bits_[0] = 1;
}

uint64_t ReachableSums::add(int64_t size, uint32_t label) {
    const auto words = static_cast<size_t>(std::min(size, most) / 64), shift = static_cast<size_t>(size % 64);
    uint64_t work = 2;
    for (size_t k = bits_.size(); k-- > words; ++work) {
        const uint64_t carry = k > words ? bits_[k - words - 1] >> 1 >> (63 - shift) : 0;
        const uint64_t fresh = (bits_[k - words] << shift | carry) & ~bits_[k];
        bits_[k] |= fresh;
        for_each_bit(fresh, [&](size_t bit) { labels_[64 * k + bit] = label, ++work; });
    }
    return work / 2;
}

int64_t ReachableSums::largest_up_to(int64_t limit) const {
    while (!has(limit)) --limit;
    return limit;
}

const std::vector<uint8_t>& SubsetSum::fill(const std::vector<int64_t>& sizes, int64_t room,
                                            WorkCounter& effort) {
    // Only the last few sizes in a bin need care.
    constexpr int64_t few = 6;
    taken_.assign(sizes.size(), 0);
    size_t first = 0;
    for (; first + most_listed < sizes.size() && room >= few * sizes[first]; ++first)
        taken_[first] = 1, room -= sizes[first];
    room -= room < ReachableSums::most ? fill_by_bits(sizes, first, room, effort)
                                       : fill_by_lists(sizes, first, room, effort);
    for (size_t k = first; k < sizes.size(); ++k) {
        if (!taken_[k] && sizes[k] <= room) taken_[k] = 1, room -= sizes[k];
    }
    effort.spend(sizes.size());
    return taken_;
}

int64_t SubsetSum::fill_by_bits(const std::vector<int64_t>& sizes, size_t first, int64_t room,
                                WorkCounter& effort) {
    sums_.reset(room);
    for (size_t k = first; k < sizes.size() && !sums_.has(room); ++k)
        effort.spend(sums_.add(sizes[k], static_cast<uint32_t>(k)));
    const int64_t best = sums_.largest_up_to(room);
    for (int64_t sum = best; sum > 0; sum -= sizes[sums_.last_part(sum)]) taken_[sums_.last_part(sum)] = 1;
    return best;
}

int64_t SubsetSum::fill_by_lists(const std::vector<int64_t>& sizes, size_t first, int64_t room,
                                 WorkCounter& effort) {
    const size_t rest = sizes.size() - first, count = std::min(rest, most_listed);
    const auto place = [&](size_t k) { return first + k * rest / count; };
    std::vector<int64_t> sample(count);
    for (size_t k = 0; k < count; ++k) sample[k] = sizes[place(k)];
    const std::vector<Subset> even = subsets(sample, 0, room), odd = subsets(sample, 1, room);
    Subset best{0, 0};
    auto partner = odd.rbegin();
    for (const auto& [sum, bits] : even) {
        while (sum + partner->first > room) ++partner;
        if (sum + partner->first > best.first) best = {sum + partner->first, bits | partner->second};
    }
    for_each_bit(best.second, [&](size_t k) { taken_[place(k)] = 1; });
    effort.spend(100 + 4 * (even.size() + odd.size()));
    return best.first;
}

}  // namespace coverpack::assignment
