// Joins the halves on their sums in the rows that no block meets by itself, and on their cost.
//
// A partner must stay within what a scanned combination leaves of each limit. In the row with the dearest
// slack it must also come close to that limit, so the stored combinations are sorted by this key. For each
// other limit, bit sets say which of them lie below each of a few levels, and 64 are tested at a time.
#include "base/safe.hpp"
#include "base/vectorised.hpp"
#include "general/enumeration/enumeration.hpp"

namespace coverpack::general {
namespace {

constexpr size_t most_sides = 16, levels = 32;

// One limit, as sign * sum <= sign * limit. The first side is the key, and the second the cost.
struct Side {
    uint32_t row;  // `none` for the cost, and for a key where no row has a price
    double sign;
    double slack_a_room;  // the most slack that a unit of room pays for
    double share;         // about how much of the stored half is close enough to the limit
};

// Maps sums to levels or buckets, never out of order.
struct Scale {
    double least[most_sides] = {}, factor[most_sides] = {};

    COVERPACK_INLINE uint32_t level(size_t side, double value, double top) const {
        const double scaled = (value - least[side]) * factor[side];
        return static_cast<uint32_t>(static_cast<int32_t>(scaled > 0 ? (scaled < top ? scaled : top) : 0));
    }
};

struct Index {
    size_t sides, width, words;
    double top_bucket, slack_a_room;
    Scale scale;
    std::vector<uint32_t> order, start;  // the stored combinations by key, and where each bucket starts
    std::vector<uint64_t> below;         // by side, level and word
    const double* sums;
};

struct Scan {
    uint64_t work = 0;
    bool is_over = false;
    size_t hit_count = 0;
    std::vector<uint32_t> hits;
};

COVERPACK_INLINE void find_partners(const Index& index, const double* used, double room, Scan& scan) {
    const double most = -used[0], least = most - (room * index.slack_a_room + 1);
    const uint32_t first = index.start[index.scale.level(0, least, index.top_bucket)];
    const uint32_t stop = index.start[index.scale.level(0, most, index.top_bucket) + 1];
    if (first >= stop || most < index.scale.least[0]) return;
    const uint64_t* sets[most_sides];
    bool is_empty = false;
    for (size_t side = 1; side < index.sides; ++side) {
        is_empty |= -used[side] < index.scale.least[side];
        sets[side] =
            &index.below[(side * levels + index.scale.level(side, -used[side], levels - 1)) * index.words];
    }
    scan.work += index.sides;
    if (is_empty) return;
    scan.work += ((stop - first) / 64 + 1) * index.sides / 2;
    for (size_t word = first / 64; word * 64 < stop; ++word) {
        uint64_t bits = ~uint64_t{0} << (word * 64 < first ? first % 64 : 0);
        bits &= ~uint64_t{0} >> (word * 64 + 64 > stop ? 64 - stop % 64 : 0);
        for (size_t side = 1; side < index.sides; ++side) bits &= sets[side][word];
        for_each_bit(bits, [&](size_t bit) {
            const uint32_t stored = index.order[word * 64 + bit];
            const double* sums = index.sums + stored * index.width;
            Pack over{};
            for (size_t at = 0; at < index.width; at += lanes)
                over = lesser(over, -(load(sums + at) + load(used + at)));
            scan.hits[scan.hit_count] = stored;
            scan.hit_count += least_of(over) >= 0;
            scan.work += 6;
        });
    }
}

// Goes on until the walker's combination has partners, or for a short while. `lowered` is how far the most
// cost has fallen since the start.
COVERPACK_VECTORISED void scan_on(const Index& index, Walker& walker, bool is_first, double room,
                                  double lowered, Scan& scan) {
    scan.work = scan.hit_count = 0;
    double used[most_sides];
    for (; scan.hit_count == 0 && scan.work < 50'000; is_first = false) {
        if (!is_first && (scan.is_over = !walker.advance(room))) return;
        for (size_t at = 0; at < index.width; at += lanes) store(used + at, load(walker.sums() + at));
        used[1] += lowered;
        scan.work += 10;
        find_partners(index, used, room - walker.cost(), scan);
    }
}

COVERPACK_VECTORISED void find_extremes(const std::vector<double>& sums, size_t width, double* least,
                                        double* most) {
    for (size_t side = 0; side < width; side += lanes) {
        Pack low{}, high{};
        for (size_t at = side; at < sums.size(); at += width)
            low = lesser(low, load(&sums[at])), high = -lesser(-high, -load(&sums[at]));
        store(least + side, low), store(most + side, high);
    }
}

class BoxJoin : public Enumeration {
  public:
    BoxJoin(const Matrix& matrix, const Simplex& simplex, Blocks blocks, const Monitor& monitor)
        : matrix_(matrix), blocks_(std::move(blocks)) {
        const double room = std::max(0.0, simplex.room() - blocks_.spent);
        choose_sides(simplex, room);
        const double sides = static_cast<double>(sides_.size()), share = sides_[0].share;
        split_ = choose_split(blocks_, room, static_cast<double>(most_stored(width(), monitor) / 2),
                              [&](const Split& each) {
                                  return (25 + 3 * sides) * each.stored + (10 + sides) * each.scanned +
                                         each.pairs * share * (sides / 128 + 0.02);
                              });
        expected_work = split_.work;
    }

    Method method() const override { return Method::box_join; }

    bool run(Sink& sink, WorkCounter& work, uint64_t most_work) override {
        if (blocks_.spent > sink.room()) return true;
        const Effects effects = list_effects();
        const Stored stored(blocks_, split_, effects, sink.room() - blocks_.spent, work);
        if (!stored.is_complete) return false;
        const Index index = make_index(stored, work);
        const double first_most = sink.most_cost();
        Walker walker(blocks_, span_from(split_.blocks, blocks_.blocks), effects,
                      sums_at_start(first_most).data());
        Scan scan;
        scan.hits.resize(stored.size() + 1);
        const uint64_t end = work.spent() + most_work;
        for (bool is_first = true; !scan.is_over && work.spent() < end; is_first = false) {
            const double lowered = safe::lower_sum(first_most, -sink.most_cost());
            scan_on(index, walker, is_first, sink.room() - blocks_.spent, lowered, scan);
            work.spend(scan.work);
            offer_hits(scan, stored, walker, first_most, sink, work);
        }
        return scan.is_over;
    }

  private:
    size_t width() const { return padded(sides_.size()); }

    // The rows that are likeliest to rule a partner out come first.
    void choose_sides(const Simplex& simplex, double room) {
        for (uint32_t row = 0; row < matrix_.m; ++row) {
            if (blocks_.is_local[row]) continue;
            const double price = simplex.price(row), spread = 4 * matrix_.typical[row];
            const bool is_equation = matrix_.at_least[row] == matrix_.at_most[row];
            for (const double sign : {1.0, -1.0}) {
                if (limit_of({row, sign, 0, 0}) == infinity) continue;
                const double slack = is_equation        ? 0
                                     : sign * price < 0 ? safe::upper(1 / std::abs(price), 4)
                                                        : infinity;
                const double share = slack < 1e100 ? std::min(1.0, (1 + slack * room / 8) / spread) : 2;
                sides_.push_back({row, sign, slack, share});
            }
        }
        std::stable_sort(sides_.begin(), sides_.end(),
                         [](const Side& a, const Side& b) { return a.share < b.share; });
        if (sides_.empty() || sides_[0].share > 1) sides_.insert(sides_.begin(), {none, 0, 0, 1});
        sides_.insert(sides_.begin() + 1, {none, 1, 0, 1});
        if (sides_.size() > most_sides) sides_.resize(most_sides);
    }

    double limit_of(const Side& side) const {
        return side.sign > 0 ? matrix_.at_most[side.row] : -matrix_.at_least[side.row];
    }

    // By column, what a unit adds on each side.
    std::vector<double> column_effects() const {
        std::vector<double> effects(matrix_.n * width());
        for (size_t j = 0; j < matrix_.n; ++j) effects[j * width() + 1] = matrix_.cost[j];
        for (size_t side = 0; side < sides_.size(); ++side) {
            if (sides_[side].row == none) continue;
            for (const auto& [j, value] : matrix_.rows[sides_[side].row])
                effects[j * width() + side] = sides_[side].sign * value;
        }
        return effects;
    }

    Effects list_effects() {
        by_column_ = column_effects();
        Effects effects{width(), std::vector<double>(blocks_.options.size() * width())};
        for (uint32_t k = 0; k < blocks_.options.size(); ++k) {
            blocks_.for_each_change(k, [&](uint32_t j, double change) {
                for (size_t side = 0; side < sides_.size(); ++side)
                    effects.values[k * width() + side] += change * by_column_[j * width() + side];
            });
        }
        return effects;
    }

    // Less the limits, so that a point is within them if no sum is above 0.
    std::vector<double> sums_at_start(double most_cost) const {
        std::vector<double> sums(width());
        for (size_t side = 0; side < sides_.size(); ++side) {
            sums[side] = side == 1 ? -most_cost : sides_[side].row == none ? 0 : -limit_of(sides_[side]);
            for (size_t j = 0; j < matrix_.n; ++j)
                sums[side] += blocks_.start[j] * by_column_[j * width() + side];
        }
        return sums;
    }

    Scale scale_of(const Stored& stored, double buckets) const {
        Scale scale;
        double most[most_sides] = {};
        find_extremes(stored.sums, width(), scale.least, most);
        for (size_t side = 0; side < sides_.size(); ++side)
            scale.factor[side] =
                (side == 0 ? buckets : levels) / std::max(most[side] - scale.least[side], 1e-100);
        return scale;
    }

    Index make_index(const Stored& stored, WorkCounter& work) const {
        const size_t size = stored.size(), sides = sides_.size(), words = size / 64 + 1;
        const auto buckets = static_cast<double>(size);
        Index index{
            sides, width(), words, buckets - 1,       sides_[0].slack_a_room, scale_of(stored, buckets),
            {},    {},      {},    stored.sums.data()};
        std::vector<uint32_t> bucket_of(size);
        for (size_t k = 0; k < size; ++k)
            bucket_of[k] = index.scale.level(0, stored.sums[k * width()], index.top_bucket);
        index.start = sort_by_bucket(bucket_of, size, index.order);
        index.below.resize(sides * levels * words);
        for (size_t place = 0; place < size; ++place) {
            const double* sums = &stored.sums[index.order[place] * width()];
            for (size_t side = 1; side < sides; ++side)
                index.below[(side * levels + index.scale.level(side, sums[side], levels - 1)) * words +
                            place / 64] |= uint64_t{1} << place % 64;
            work.spend(15 + 3 * sides);
        }
        for (size_t set = levels; set < sides * levels; ++set) {
            for (size_t word = 0; word < words && set % levels != 0; ++word)
                index.below[set * words + word] |= index.below[(set - 1) * words + word];
        }
        return index;
    }

    void offer_hits(const Scan& scan, const Stored& stored, const Walker& walker, double first_most,
                    Sink& sink, WorkCounter& work) {
        for (size_t k = 0; k < scan.hit_count; ++k) {
            const double cost = stored.sums[scan.hits[k] * width() + 1] + walker.sums()[1];
            if (cost > safe::upper_sum(sink.most_cost(), -first_most)) continue;
            point_ = blocks_.start;
            stored.apply(scan.hits[k], blocks_, point_);
            for (size_t level = 0; level < walker.depth(); ++level)
                blocks_.apply(walker.option(level), point_);
            work.spend(50 + matrix_.program.entries.size());
            sink.offer(point_);
        }
    }

    const Matrix& matrix_;
    const Blocks blocks_;
    Split split_;
    std::vector<Side> sides_;
    std::vector<double> by_column_, point_;
};

}  // namespace

std::unique_ptr<Enumeration> plan_box_join(const Matrix& matrix, const Simplex& simplex, Blocks blocks,
                                           const Monitor& monitor) {
    return std::make_unique<BoxJoin>(matrix, simplex, std::move(blocks), monitor);
}

}  // namespace coverpack::general
