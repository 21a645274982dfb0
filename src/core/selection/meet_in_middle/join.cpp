#include "selection/meet_in_middle/join.hpp"

#include <numeric>

namespace coverpack::selection {
namespace {

constexpr std::array<uint64_t, HashGrid::most_rows> multipliers{0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F,
                                                                0xD6E8FEB86659FD93, 0xA0761D6478BD642F,
                                                                0xE7037ED1A0B428DB, 0x8EBC6AF09C88C6E3};
constexpr size_t keys_a_bucket = 16;
constexpr size_t charge_lane = 6, item_lane = 7;

int64_t bounded(double shift) { return static_cast<int64_t>(std::clamp(shift, -0x1p60, 0x1p60)); }

}  // namespace

Join::Flips Join::Flips::operator+(const Flips& other) const {
    Flips sum{cost + other.cost, charge + other.charge, {}};
    for (size_t k = 0; k < axes; ++k) sum.shift[k] = shift[k] + other.shift[k];
    return sum;
}

Join::Join(const BoundFilter& filter, const HashGrid& grid, const std::vector<double>& costs,
           const Split& split, double cutoff)
    : grid_(grid), split_(split) {
    // One unit more than the spare is left over, which covers the rounding of the charges.
    const double spare = filter.spare(cutoff), unit = std::max(spare, tie_mark) / (units - 1);
    for (size_t item = 0; item < costs.size() && costs[item] <= split.reach(); ++item) {
        Flips flip{
            costs[item], static_cast<int>(std::clamp(filter.flip_cost(item) / unit, 0.0, units + 1.0)), {}};
        for (size_t k = 0; k < grid.size; ++k) flip.shift[k] = bounded(filter.shift(item, grid.row[k]));
        items_.push_back(flip);
    }
    for (size_t k = 0; k < grid.size; ++k) {
        const int64_t residual = bounded(filter.residual(grid.row[k]));
        for (size_t level = 0; level < boxes_.size(); ++level) {
            const Range box =
                filter.box(grid.row[k], std::min(spare, unit * units_a_box * static_cast<double>(level + 1)));
            boxes_[level].low[k] = residual - bounded(box.most);
            boxes_[level].high[k] = residual - bounded(box.least);
        }
        while ((boxes_.back().high[k] - boxes_.back().low[k]) >> coarsening_[k] > 255) ++coarsening_[k];
    }
}

uint64_t Join::cell_of(const Shift& shift) const {
    uint64_t cell = 0;
    for (size_t k = 0; k < axes; ++k)
        cell += multipliers[k] * static_cast<uint64_t>(shift[k] >> grid_.bits[k]);
    return cell;
}

size_t Join::key_of(uint64_t cell) const { return (cell ^ cell >> 29) * multipliers[0] >> (64 - key_bits_); }

// Visits the stored sets that add items from `from` on to this one. `visit` says where it has put each.
template <class Visit>
bool Join::extend(const Flips& set, size_t from, uint32_t place, Visit& visit) const {
    for (size_t item = from; item < items_.size(); ++item) {
        const double cost = set.cost + items_[item].cost;
        if (cost > split_.reach() || item >= split_.border(cost)) break;
        const Flips more = set + items_[item];
        uint32_t next = place;
        if (more.charge <= units && !(visit(more, item + 1, next) && extend(more, item + 1, next, visit)))
            return false;
    }
    return true;
}

// A counting sort, which lists the sets twice and so needs no second copy of them.
bool Join::store(size_t most_stored, WorkCounter& work) {
    key_bits_ = std::ilogb(std::max(split_.stored(), 64.0) * keys_a_bucket);
    present_.assign((size_t{1} << key_bits_) / 64, 0);
    starts_.assign((size_t{1} << key_bits_) / keys_a_bucket + 1, 0);
    size_t size = 0;
    auto count = [&](const Flips& set, size_t, uint32_t&) {
        const size_t key = key_of(cell_of(set.shift));
        present_[key / 64] |= uint64_t{1} << key % 64;
        ++starts_[key / keys_a_bucket];
        return work.proceed(size % 2) && ++size <= most_stored;
    };
    auto file = [&](const Flips& set, size_t end, uint32_t& place) {
        const uint32_t parent = place;
        place = --starts_[key_of(cell_of(set.shift)) / keys_a_bucket];
        Sketch sketch{};
        for (size_t k = 0; k < axes; ++k) sketch[k] = static_cast<uint16_t>(set.shift[k] >> coarsening_[k]);
        sketch[charge_lane] = static_cast<uint16_t>(set.charge);
        sketch[item_lane] = static_cast<uint16_t>(end);
        sketches_[place] = sketch;
        parents_[place] = parent;
        return work.proceed(1);
    };
    uint32_t empty = 0;
    if (!count({}, 0, empty) || !extend({}, 0, empty, count)) return false;
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    sketches_.resize(size);
    parents_.resize(size);
    return file({}, 0, empty) && extend({}, 0, empty, file);
}

class Join::Scan {
  public:
    Scan(const Join& join, size_t share, const Match& match, size_t most_effort, WorkCounter& work)
        : join_(join), share_(share), match_(match), most_effort_(most_effort), work_(work) {}

    // Looks up a dear part, and those that add items before `end` to it. The shares take turns at the sets
    // of few items, and each goes on from its own.
    bool walk(const Flips& set, size_t end) {
        const double left = join_.split_.reach() - set.cost;
        const size_t border = std::min(join_.split_.border(std::max(left, 0.0)), end);
        const bool is_own = flipped_.size() > shared_items || turn_++ % shares == share_;
        if (is_own) look_up(set, border);
        if (!is_own && flipped_.size() == shared_items) return true;
        for (size_t item = border; item < end && join_.items_[item].cost <= left; ++item) {
            const Flips more = set + join_.items_[item];
            if (more.charge > units) continue;
            flipped_.push_back(static_cast<uint32_t>(item));
            if (!walk(more, item)) return false;
            flipped_.pop_back();
        }
        return work_.proceed(0) && work_.spent() < most_effort_;
    }

  private:
    static constexpr size_t shared_items = 3;
    // A box is less than four cells wide.
    static constexpr size_t most_cells = 5 * 5 * 5 * 5 * 5 * 5;

    // Leaves the keys of the box's cells that may hold a set, and returns their number.
    size_t list_keys(const Shift& low, const Shift& high) {
        uint64_t* cells = keys_.data();
        size_t count = 1, kept = 0;
        cells[0] = join_.cell_of(low);
        for (size_t k = 0; k < join_.grid_.size; ++k) {
            const int bits = join_.grid_.bits[k];
            const size_t added = count * static_cast<size_t>((high[k] >> bits) - (low[k] >> bits));
            COVERPACK_ASSERT(count + added <= most_cells);
            for (size_t at = 0; at < added; ++at) cells[count + at] = cells[at] + multipliers[k];
            count += added;
        }
        for (size_t at = 0; at < count; ++at) {
            const size_t key = join_.key_of(cells[at]);
            cells[kept] = key;
            kept += join_.present_[key / 64] >> key % 64 & 1;
        }
        work_.count(1 + count);
        return kept;
    }

    void look_up(const Flips& set, size_t border) {
        const int left = units - set.charge;
        Box box = join_.boxes_[static_cast<size_t>(left / units_a_box)];
        for (size_t k = 0; k < axes; ++k) box.low[k] -= set.shift[k], box.high[k] -= set.shift[k];
        const size_t count = list_keys(box.low, box.high);
        if (count == 0) return;
        const uint32_t* starts = join_.starts_.data();
        const Sketch* sketches = join_.sketches_.data();
        for (size_t at = 0; at < count; ++at)
            __builtin_prefetch(sketches + starts[keys_[at] / keys_a_bucket]);
        Sketch low{}, width{};
        for (size_t k = 0; k < axes; ++k) {
            low[k] = static_cast<uint16_t>(box.low[k] >> join_.coarsening_[k]);
            width[k] = static_cast<uint16_t>((box.high[k] >> join_.coarsening_[k]) - low[k]);
        }
        width[charge_lane] = static_cast<uint16_t>(left);
        width[item_lane] = static_cast<uint16_t>(border);
        size_t compared = 0;
        for (size_t at = 0; at < count; ++at) {
            const uint32_t first = starts[keys_[at] / keys_a_bucket],
                           stop = starts[keys_[at] / keys_a_bucket + 1];
            compared += stop - first;
            for (uint32_t place = first; place < stop; ++place) {
                const auto is_outside = sketches[place] - low > width;
                uint64_t halves[2];
                std::memcpy(halves, &is_outside, sizeof halves);
                if ((halves[0] | halves[1]) == 0) report(place);
            }
        }
        work_.count(compared / comparisons_a_probe);
    }

    void report(uint32_t place) {
        if (work_.spent() >= most_effort_ || work_.monitor().stopped()) return;
        const size_t size = flipped_.size();
        for (; join_.sketches_[place][item_lane] > 0; place = join_.parents_[place])
            flipped_.push_back(join_.sketches_[place][item_lane] - 1u);
        work_.count(match_(flipped_));
        flipped_.resize(size);
    }

    const Join& join_;
    size_t share_, turn_ = 0;
    const Match& match_;
    size_t most_effort_;
    WorkCounter& work_;
    std::vector<uint32_t> flipped_;
    std::array<uint64_t, most_cells> keys_;
};

bool Join::scan(size_t share, const Match& match, size_t most_effort, WorkCounter& work) const {
    // On the heap, as some systems give a thread little stack.
    const auto scan = std::make_unique<Scan>(*this, share, match, most_effort, work);
    return scan->walk({}, items_.size()) && work.spent() < most_effort && !work.monitor().stopped();
}

}  // namespace coverpack::selection
