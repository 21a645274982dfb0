#include "selection/meet_in_middle/join.hpp"

#include <numeric>

namespace coverpack::selection {
namespace {

constexpr uint32_t none = ~uint32_t{0};
constexpr std::array<uint64_t, HashGrid::most_rows> multipliers{0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F,
                                                                0xD6E8FEB86659FD93, 0xA0761D6478BD642F,
                                                                0xE7037ED1A0B428DB, 0x8EBC6AF09C88C6E3};

uint32_t key_of(uint64_t cell) { return static_cast<uint32_t>((cell ^ cell >> 29) * multipliers[0] >> 32); }

}  // namespace

Join::Join(const BoundFilter& filter, const HashGrid& grid, const std::vector<double>& costs, double reach,
           Monitor& monitor)
    : grid_(grid),
      reach_(reach),
      circle_(costs.size() + costs.size() % 2, Flip{infinity, none, {}}),
      work_(monitor, 1, 4096) {
    // Neighbours in cost sit opposite each other, and the pairs are scattered, so all halves are alike.
    const size_t pairs = diameters();
    size_t stride = static_cast<size_t>(0.618 * static_cast<double>(pairs));
    while (pairs > 0 && std::gcd(stride, pairs) != 1) ++stride;
    for (uint32_t item = 0; item < costs.size(); ++item) {
        Flip& flip = circle_[(pairs - 1 - item / 2) * stride % pairs + pairs * ((item + item / 2) % 2)];
        flip = {costs[item], item, {}};
        for (size_t k = 0; k < grid.size; ++k)
            flip.shift[k] = static_cast<int64_t>(filter.shift(item, grid.row[k]));
    }
}

// The item on the diameter, then the others by rising cost.
std::vector<Join::Flip> Join::half_from(size_t start) const {
    std::vector<Flip> half;
    for (size_t k = 0; k < diameters(); ++k) half.push_back(circle_[(start + k) % circle_.size()]);
    std::sort(half.begin() + 1, half.end(), [](const Flip& a, const Flip& b) { return a.item < b.item; });
    return half;
}

template <class Visit>
bool Join::walk(const std::vector<Flip>& half, size_t from, double spare, const HashGrid::Vector& shift,
                Mask mask, Visit& visit) {
    for (size_t k = from; k < half.size() && half[k].cost <= spare; ++k) {
        HashGrid::Vector next;
        for (size_t r = 0; r < HashGrid::most_rows; ++r) next[r] = shift[r] + half[k].shift[r];
        const Mask more = mask | Mask{1} << k;
        if (!visit(next, more)) return false;
        const double left = spare - half[k].cost;
        if (k + 1 < half.size() && half[k + 1].cost <= left && !walk(half, k + 1, left, next, more, visit))
            return false;
    }
    return true;
}

template <class Visit>
bool Join::walk_half(const std::vector<Flip>& half, Visit& visit) {
    if (!visit({}, 0) || !walk(half, 1, reach_ / 2, {}, 0, visit)) return false;
    const double left = std::min(reach_ / 2, reach_ - half[0].cost);
    return left < 0 || (visit(half[0].shift, 1) && walk(half, 1, left, half[0].shift, 1, visit));
}

void Join::index() {
    size_t slots = 64;
    while (slots < entries_.size()) slots *= 2;
    heads_.assign(slots, none);
    present_.assign(slots / 4, 0);
    for (uint32_t k = 0; k < entries_.size(); ++k) {
        const uint32_t key = entries_[k].key;
        entries_[k].next = heads_[key & (slots - 1)];
        heads_[key & (slots - 1)] = k;
        present_[key >> 6 & (present_.size() - 1)] |= uint64_t{1} << (key & 63);
    }
}

void Join::look_up(uint64_t cell, Mask mask, const Match& match) {
    const uint32_t key = key_of(cell);
    work_.count(1);
    if (!(present_[key >> 6 & (present_.size() - 1)] >> (key & 63) & 1)) return;
    const auto append = [&](const std::vector<Flip>& half, size_t first, uint64_t bits) {
        for_each_bit(bits, [&](size_t k) { flipped_.push_back(half[first + k].item); });
    };
    for (uint32_t k = heads_[key & (heads_.size() - 1)]; k != none; k = entries_[k].next) {
        if (entries_[k].key != key) continue;
        flipped_.clear();
        for (size_t word = 0; word < 2; ++word) {
            append(filed_, 64 * word, entries_[k].mask[word]);
            append(sought_, 64 * word, static_cast<uint64_t>(mask >> 64 * word));
        }
        work_.count(match(flipped_));
    }
}

bool Join::meet(size_t diameter, const Match& match, size_t most_stored, size_t most_effort) {
    filed_ = half_from(diameter);
    sought_ = half_from(diameter + diameters());
    entries_.clear();
    auto file = [&](const HashGrid::Vector& shift, Mask mask) {
        uint64_t cell = 0;
        for (size_t k = 0; k < grid_.size; ++k)
            cell += multipliers[k] * static_cast<uint64_t>(shift[k] >> grid_.bits[k]);
        entries_.push_back(
            {{static_cast<uint64_t>(mask), static_cast<uint64_t>(mask >> 64)}, key_of(cell), none});
        return work_.proceed(1) && entries_.size() < most_stored;
    };
    auto seek = [&](const HashGrid::Vector& shift, Mask mask) {
        uint64_t corner = 0;
        unsigned straddled = 0;
        for (size_t k = 0; k < grid_.size; ++k) {
            const int64_t low = grid_.low[k] - shift[k], first = low >> grid_.bits[k];
            corner += multipliers[k] * static_cast<uint64_t>(first);
            straddled |= unsigned{(low + grid_.width[k]) >> grid_.bits[k] != first} << k;
        }
        for (unsigned beyond = straddled;; beyond = (beyond - 1) & straddled) {
            uint64_t cell = corner;
            for_each_bit(beyond, [&](size_t k) { cell += multipliers[k]; });
            look_up(cell, mask, match);
            if (beyond == 0) return work_.proceed(0) && effort() < most_effort;
        }
    };
    if (!walk_half(filed_, file)) return false;
    index();
    return walk_half(sought_, seek);
}

}  // namespace coverpack::selection
