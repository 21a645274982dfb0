// Joins heads and tails on their sums in the rows that no block meets by itself, and on their cost.
//
// A head must stay within what a tail leaves of each limit. In a row with a price it must also come close to
// that limit, since slack takes room; the two dearest are the keys. All equations are added up to one hash.
#include "base/random.hpp"
#include "base/safe.hpp"
#include "base/vectorised.hpp"
#include "general/enumeration/box_index.hpp"
#include "general/enumeration/enumeration.hpp"

namespace coverpack::general {
namespace {

constexpr double usual_room = 0.1;  // the part of the room that a tail leaves for slack

// One limit, as sign * sum <= sign * limit.
struct Side {
    uint32_t row = none;
    double sign = 0;
    double slack_a_room = infinity;  // the most slack that a unit of room pays for
    double share = 1;  // about how many of the heads are close enough to the limit; more for a looser one
};

struct Scan {
    Pack slack_a_room, least_depths;  // of the keys
    uint64_t work = 0;
    bool is_over = false;
    size_t hit_count = 0;
    std::vector<uint32_t> hits;
};

// Goes on until the walker's tail has partners, or for a short while. `lowered` is how far the most cost has
// fallen since the start.
COVERPACK_VECTORISED void scan_on(const BoxIndex& index, Walker& walker, size_t width, bool is_first,
                                  double room, double lowered, Scan& scan) {
    size_t tails = 0, work = 0, hits = 0;
    const auto ask = [&](BoxIndex::Query& query) {
        store(query.used, load(walker.sums()) + Pack{lowered, 0, 0, 0});
        for (size_t at = lanes; at < width; at += lanes) store(query.used + at, load(walker.sums() + at));
        const double left = std::max(0.0, room - walker.reserve() - walker.cost());
        index.prepare(query, left * scan.slack_a_room + scan.least_depths);
    };
    const auto answer = [&](const BoxIndex::Query& query) {
        work += index.for_each_partner(query, [&](uint32_t head) { scan.hits[hits++] = head; });
        return hits > 0;
    };
    if (BoxIndex::Query first; is_first)
        ask(first), answer(first);
    else
        scan.is_over = !walker.search<BoxIndex::Query>(room, tails, ask, answer);
    scan.work = work + 8 * tails, scan.hit_count = hits;
}

class BoxJoin : public Enumeration {
  public:
    BoxJoin(const Matrix& matrix, const Simplex& simplex, Blocks blocks, const Monitor& monitor)
        : matrix_(matrix), blocks_(std::move(blocks)) {
        const double room = std::max(0.0, simplex.room() - blocks_.spent);
        choose_sides(simplex, room);
        split_ = choose_split(blocks_, room, static_cast<double>(most_stored(width(), monitor) / 2));
        double share = 1;
        for (const size_t side : {first_key, second_key, hash_side})
            share *= std::min(1.0, sides_[side].share);
        expected_work =
            25 * split_.stored + 15 * split_.scanned + 0.5 * share * split_.stored * split_.scanned;
    }

    Method method() const override { return Method::box_join; }

    bool run(Sink& sink, WorkCounter& work, uint64_t most_work) override {
        if (blocks_.spent > sink.room()) return true;
        const Effects effects = list_effects();
        sums_.reserve(split_.space_for_heads() * width());
        const Stored stored(blocks_, split_, effects, sink.room() - blocks_.spent, work,
                            [&](const double* sums, size_t count) {
                                sums_.insert(sums_.end(), sums, sums + count * width());
                            });
        if (!stored.is_complete) return false;
        Scan scan = start_scan(stored);
        const BoxIndex index(
            sums_, width(),
            usual_room * (sink.room() - blocks_.spent) * scan.slack_a_room + scan.least_depths);
        work.spend(15 * stored.size());
        const double first_most = sink.most_cost();
        Walker walker(blocks_, split_, Half::tails, effects, sums_at_start(first_most).data());
        const uint64_t end = work.spent() + most_work;
        for (bool is_first = true; !scan.is_over && work.spent() < end; is_first = false) {
            const double lowered = safe::lower_sum(first_most, -sink.most_cost());
            scan_on(index, walker, width(), is_first, sink.room() - blocks_.spent, lowered, scan);
            work.spend(scan.work);
            offer_hits(scan, stored, walker, first_most, sink, work);
        }
        return scan.is_over;
    }

  private:
    size_t width() const { return padded(sides_.size()); }

    Side side_of(uint32_t row, double sign, const Simplex& simplex, double room) const {
        const double price = simplex.price(row), spread = 4 * matrix_.typical[row];
        Side side{row, sign};
        if (sign * price < -1e-100) {
            side.slack_a_room = safe::upper(1 / std::abs(price), 4);
            side.share = std::min(1.0, (1 + side.slack_a_room * usual_room * room) / spread);
        } else {
            side.share = 1 + std::max(0.0, limit_of(side) - sign * simplex.activity(row)) / spread;
        }
        return side;
    }

    // The rows that are likeliest to rule a partner out come first. The sink checks those that are left out.
    void choose_sides(const Simplex& simplex, double room) {
        Side hash;
        for (uint32_t row = 0; row < matrix_.m; ++row) {
            if (blocks_.is_local[row]) continue;
            if (matrix_.at_least[row] == matrix_.at_most[row]) {
                equations_.push_back(row);
                hash.share = std::max(1e-6, hash.share / (3 * matrix_.typical[row]));
                continue;
            }
            for (const double sign : {1.0, -1.0}) {
                if (limit_of({row, sign}) < infinity) sides_.push_back(side_of(row, sign, simplex, room));
            }
        }
        std::stable_sort(sides_.begin(), sides_.end(),
                         [](const Side& a, const Side& b) { return a.share < b.share; });
        sides_.resize(std::clamp<size_t>(sides_.size(), 2, most_sides - 2));
        sides_.insert(sides_.begin() + cost_side, Side{});
        sides_.insert(sides_.begin() + hash_side, hash);
        const auto is_loose = [&](const Side& side) {
            return side.share >= 1.2 && matrix_.is_logical[side.row];
        };
        while (sides_.size() > 2 * lanes && is_loose(sides_.back())) sides_.pop_back();
    }

    double limit_of(const Side& side) const {
        return side.sign > 0 ? matrix_.at_most[side.row] : -matrix_.at_least[side.row];
    }

    Scan start_scan(const Stored& stored) const {
        Scan scan{};
        scan.hits.resize(stored.size());
        for (const size_t key : {first_key, second_key}) {
            const bool is_priced = sides_[key].slack_a_room < infinity;
            scan.slack_a_room[key] = is_priced ? sides_[key].slack_a_room : 0;
            scan.least_depths[key] = is_priced ? 1 : 1e100;
        }
        return scan;
    }

    static uint64_t wrapped(double whole_number) {
        return static_cast<uint64_t>(static_cast<int64_t>(whole_number));
    }

    // By column, what a unit adds on each side.
    void list_column_effects() {
        by_column_.resize(matrix_.n * width()), hashes_.resize(matrix_.n);
        for (size_t j = 0; j < matrix_.n; ++j) by_column_[j * width() + cost_side] = matrix_.cost[j];
        for (size_t side = 0; side < sides_.size(); ++side) {
            if (sides_[side].row == none) continue;
            for (const auto& [j, value] : matrix_.rows[sides_[side].row])
                by_column_[j * width() + side] = sides_[side].sign * value;
        }
        Random random;
        for (const uint32_t row : equations_) {
            const uint64_t factor = random.below(hash_mask) | 1;
            for (const auto& [j, value] : matrix_.rows[row]) hashes_[j] += factor * wrapped(value);
            hash_of_limits_ += factor * wrapped(matrix_.at_most[row]);
        }
    }

    void add_change(double* sums, size_t j, double change) const {
        for (size_t side = 0; side < sides_.size(); ++side)
            sums[side] += change * by_column_[j * width() + side];
        sums[hash_side] =
            static_cast<double>((wrapped(sums[hash_side]) + wrapped(change) * hashes_[j]) & hash_mask);
    }

    Effects list_effects() {
        list_column_effects();
        Effects effects{width(), std::vector<double>(blocks_.options.size() * width())};
        for (const Span block : blocks_.blocks) {
            for (uint32_t k = block.first + 1; k < block.stop; ++k)
                blocks_.for_each_change(k, [&](uint32_t j, double change) {
                    add_change(&effects.values[k * width()], j, change);
                });
        }
        return effects;
    }

    // Less the limits, so that a point is within them if no sum is above 0.
    std::vector<double> sums_at_start(double most_cost) const {
        std::vector<double> sums(width());
        for (size_t side = 0; side < sides_.size(); ++side) {
            if (sides_[side].row != none) sums[side] = -limit_of(sides_[side]);
        }
        sums[cost_side] = -most_cost, sums[hash_side] = static_cast<double>(-hash_of_limits_ & hash_mask);
        for (size_t j = 0; j < matrix_.n; ++j) {
            if (blocks_.start[j] != 0) add_change(sums.data(), j, blocks_.start[j]);
        }
        return sums;
    }

    void offer_hits(const Scan& scan, const Stored& stored, const Walker& walker, double first_most,
                    Sink& sink, WorkCounter& work) {
        for (size_t k = 0; k < scan.hit_count; ++k) {
            const double cost = sums_[scan.hits[k] * width() + cost_side] + walker.sums()[cost_side];
            if (cost > safe::upper_sum(sink.most_cost(), -first_most)) continue;
            if (!stored.join(scan.hits[k], walker, blocks_, point_)) continue;
            work.spend(50 + matrix_.program.entries.size());
            sink.offer(point_);
        }
    }

    const Matrix& matrix_;
    const Blocks blocks_;
    Split split_;
    std::vector<Side> sides_;
    std::vector<uint32_t> equations_;
    std::vector<double> by_column_, point_;
    std::vector<double> sums_;      // by head
    std::vector<uint64_t> hashes_;  // by column
    uint64_t hash_of_limits_ = 0;
};

}  // namespace

std::unique_ptr<Enumeration> plan_box_join(const Matrix& matrix, const Simplex& simplex, Blocks blocks,
                                           const Monitor& monitor) {
    return std::make_unique<BoxJoin>(matrix, simplex, std::move(blocks), monitor);
}

}  // namespace coverpack::general
