// Joins heads and tails on their residues, for cores whose basic columns have wide ranges (Gomory, 1965).
//
// The other columns and the slacks of the tight rows determine the basic columns. Those come out whole only
// if the adjugate of the basis, times what they must make up, is a multiple of its determinant. So each
// combination has a vector of residues, and its partners are the stored ones with the very same.
#include <array>
#include <utility>

#include "base/vectorised.hpp"
#include "general/enumeration/enumeration.hpp"

namespace coverpack::general {
namespace {

constexpr size_t most_rows = 8;

struct Adjugate {
    Int128 determinant = 1;  // positive; the entries are the inverse times this
    std::vector<std::vector<Int128>> rows;
};

// By fraction-free elimination (Bareiss, 1968), in which every number is a minor of the matrix.
std::optional<Adjugate> adjugate_of(std::vector<std::vector<Int128>> rows) {
    const size_t size = rows.size();
    Int128 before = 1;
    for (size_t r = 0; r < size; ++r) rows[r].resize(2 * size), rows[r][size + r] = 1;
    for (size_t c = 0; c < size; ++c) {
        for (size_t r = c; r < size && rows[c][c] == 0; ++r) std::swap(rows[c], rows[r]);
        if (rows[c][c] == 0) return {};
        for (size_t r = 0; r < size; ++r) {
            const Int128 factor = rows[r][c];
            for (size_t k = 0; k < 2 * size && r != c; ++k) {
                rows[r][k] = (rows[r][k] * rows[c][c] - factor * rows[c][k]) / before;
                if (magnitude(rows[r][k]) > Int128{1} << 51) return {};
            }
        }
        before = rows[c][c];
    }
    for (std::vector<Int128>& row : rows) {
        row.erase(row.begin(), row.begin() + static_cast<std::ptrdiff_t>(size));
        for (Int128& entry : row) entry = before < 0 ? -entry : entry;
    }
    return Adjugate{magnitude(before), std::move(rows)};
}

COVERPACK_INLINE uint64_t hash_of(const double* residues, size_t width) {
    // Adding 2^52 leaves a whole number in the lowest bits.
    const auto bits = [&](size_t at) { return reinterpret_cast<PackBits>(load(residues + at) + 0x1p52); };
    const PackBits mixed = width > lanes ? bits(0) ^ (bits(lanes) & 0xffffffff) << 20 : bits(0);
    const auto lane = [&](size_t k) { return static_cast<uint64_t>(mixed[k]); };
    return lane(0) * 0x9e3779b97f4a7c15 + lane(1) * 0xbf58476d1ce4e5b9 + lane(2) * 0x94d049bb133111eb +
           lane(3) * 0xd6e8feb86659fd93;
}

COVERPACK_VECTORISED void hash_all(const double* residues, size_t width, size_t count, uint64_t* hashes) {
    for (size_t k = 0; k < count; ++k) hashes[k] = hash_of(residues + k * width, width);
}

// The heads by the hashes of their residues. Most tails have no partner, and a small filter tells them so.
class HeadTable {
  public:
    explicit HeadTable(std::vector<uint64_t> hashes) : links_(std::move(hashes)) {
        while (size_t{1} << (64 - shift_) < links_.size() / 2) --shift_;
        latest_.assign(size_t{1} << (64 - shift_), none), filter_.resize(latest_.size() / 2);
        for (uint32_t k = 0; k < links_.size(); ++k) {
            const uint64_t hash = links_[k];
            filter_[hash >> shift_ >> 1] |= bits_of(hash);
            links_[k] = tag_of(hash) << 32 | std::exchange(latest_[hash >> shift_], k);
        }
    }

    void expect(uint64_t hash) const { __builtin_prefetch(&filter_[hash >> shift_ >> 1]); }

    // Calls visit(head) for at least those with the hash.
    template <class Visit>
    COVERPACK_INLINE void for_each_with(uint64_t hash, Visit visit) const {
        if (bits_of(hash) & ~filter_[hash >> shift_ >> 1]) return;
        for (uint32_t k = latest_[hash >> shift_]; k != none; k = static_cast<uint32_t>(links_[k])) {
            if (links_[k] >> 32 == tag_of(hash)) visit(k);
        }
    }

  private:
    static uint64_t tag_of(uint64_t hash) { return hash >> 12 & 0xffffffff; }
    static uint64_t bits_of(uint64_t hash) {
        return uint64_t{1} << (hash >> 24 & 63) | uint64_t{1} << (hash >> 30 & 63) |
               uint64_t{1} << (hash >> 36 & 63);
    }

    int shift_ = 62;
    std::vector<uint64_t> filter_;
    std::vector<uint32_t> latest_;  // by bucket
    std::vector<uint64_t> links_;   // by head: its tag, and the head before it in its bucket
};

struct Matches {
    uint64_t work = 0;
    bool is_over = false;
    size_t count = 0;
    std::vector<uint32_t> heads;
};

// Goes on until the walker's tail has partners, or for a short while.
COVERPACK_VECTORISED void match_on(const HeadTable& table, const Stored& stored, Walker& walker, size_t width,
                                   bool is_first, double room, double wide_room, Matches& matches) {
    struct Tail {
        uint64_t hash;
        double cost, reserve;
    };
    size_t tails = 0, count = 0;
    const auto ask = [&](Tail& tail) {
        tail.hash = hash_of(walker.sums(), width), tail.cost = walker.cost(), tail.reserve = walker.reserve();
        table.expect(tail.hash);
    };
    const auto answer = [&](const Tail& tail) {
        table.for_each_with(tail.hash, [&](uint32_t head) {
            const double cost = stored.costs[head];
            if (cost >= tail.reserve && cost + tail.cost <= wide_room) matches.heads[count++] = head;
            ++tails;
        });
        return count > 0;
    };
    if (Tail first; is_first)
        ask(first), answer(first);
    else
        matches.is_over = !walker.search<Tail>(room, tails, ask, answer);
    matches.work = 5 * tails, matches.count = count;
}

class ResidueJoin : public Enumeration {
  public:
    // Here a point has a column for each tight row's slack, after the others.
    ResidueJoin(const Matrix& matrix, const Simplex& simplex, Blocks blocks, Adjugate adjugate,
                const Monitor& monitor)
        : matrix_(matrix),
          simplex_(simplex),
          blocks_(std::move(blocks)),
          adjugate_(std::move(adjugate)),
          size_(simplex.tight().size()),
          width_(padded(size_)),
          seat_(matrix.m, none) {
        for (uint32_t seat = 0; seat < size_; ++seat) seat_[simplex.tight()[seat]] = seat;
        const double classes = nearest(adjugate_.determinant);
        const double hit = static_cast<double>(matrix.program.entries.size() + 200) / 50;
        split_ = choose_split(blocks_, simplex.room(), static_cast<double>(most_stored(width_, monitor) / 2));
        expected_work =
            12 * split_.stored + 5 * split_.scanned + (6 + hit) * split_.stored * split_.scanned / classes;
    }

    Method method() const override { return Method::residue_join; }

    bool run(Sink& sink, WorkCounter& work, uint64_t most_work) override {
        const Effects effects = list_effects();
        std::vector<uint64_t> hashes;
        hashes.reserve(split_.space_for_heads());
        const Stored stored(blocks_, split_, negated(effects), sink.room(), work,
                            [&](const double* sums, size_t count) {
                                hashes.resize(hashes.size() + count);
                                hash_all(sums, width_, count, hashes.data() + hashes.size() - count);
                            });
        if (!stored.is_complete) return false;
        const HeadTable table(std::move(hashes));
        work.spend(4 * stored.size());
        std::vector<double> residues(width_);
        set_residues(lacking_at(blocks_.start), residues.data());
        Walker walker(blocks_, split_, Half::tails, effects, residues.data());
        Matches matches;
        matches.heads.resize(stored.size());
        const uint64_t end = work.spent() + most_work;
        for (bool is_first = true; !matches.is_over && work.spent() < end; is_first = false) {
            match_on(table, stored, walker, width_, is_first, sink.room(), sink.wide_room(), matches);
            work.spend(matches.work);
            for (size_t k = 0; k < matches.count; ++k) offer(stored, matches.heads[k], walker, sink, work);
        }
        return matches.is_over;
    }

  private:
    using Vector = std::array<Int128, most_rows>;  // by seat or by slot

    // Accounts for a change of a column in what the basic columns must make up.
    void take(Vector& lacking, uint32_t j, double change) const {
        if (j >= matrix_.n) {
            lacking[j - matrix_.n] += whole(change);
            return;
        }
        for (const auto& [row, value] : matrix_.columns[j]) {
            if (seat_[row] != none) lacking[seat_[row]] -= whole(value) * whole(change);
        }
    }

    Vector lacking_at(const std::vector<double>& point) const {
        Vector lacking{};
        for (size_t seat = 0; seat < size_; ++seat) {
            const uint32_t row = simplex_.tight()[seat];
            lacking[seat] = whole(simplex_.price(row) < 0 ? matrix_.at_most[row] : matrix_.at_least[row]);
        }
        for (uint32_t j = 0; j < point.size(); ++j) {
            if (point[j] != 0) take(lacking, j, point[j]);
        }
        return lacking;
    }

    Int128 scaled_change(const Vector& lacking, size_t slot) const {
        Int128 sum = 0;
        for (size_t seat = 0; seat < size_; ++seat) sum += adjugate_.rows[slot][seat] * lacking[seat];
        return sum;
    }

    void set_residues(const Vector& lacking, double* residues) const {
        for (size_t slot = 0; slot < size_; ++slot) {
            const Int128 sum = scaled_change(lacking, slot);
            residues[slot] = nearest(sum - floor_divide(sum, adjugate_.determinant) * adjugate_.determinant);
        }
    }

    Effects list_effects() const {
        Effects effects{width_, std::vector<double>(blocks_.options.size() * width_),
                        nearest(adjugate_.determinant)};
        for (uint32_t k = 0; k < blocks_.options.size(); ++k) {
            Vector lacking{};
            blocks_.for_each_change(k, [&](uint32_t j, double change) { take(lacking, j, change); });
            set_residues(lacking, &effects.values[k * width_]);
        }
        return effects;
    }

    static Effects negated(Effects effects) {
        for (double& value : effects.values) value = value == 0 ? 0 : effects.modulus - value;
        return effects;
    }

    void offer(const Stored& stored, uint32_t head, const Walker& walker, Sink& sink, WorkCounter& work) {
        if (stored.costs[head] + walker.cost() > sink.wide_room() ||
            !stored.join(head, walker, blocks_, point_))
            return;
        work.spend(200 + matrix_.program.entries.size());
        const Vector lacking = lacking_at(point_);
        for (size_t slot = 0; slot < size_; ++slot) {
            const uint32_t j = simplex_.basic()[slot];
            point_[j] += nearest(floor_divide(scaled_change(lacking, slot), adjugate_.determinant));
            if (point_[j] < simplex_.lower()[j] || point_[j] > simplex_.upper()[j]) return;
        }
        sink.offer(point_);
    }

    const Matrix& matrix_;
    const Simplex& simplex_;
    const Blocks blocks_;
    Split split_;
    const Adjugate adjugate_;
    const size_t size_, width_;
    std::vector<uint32_t> seat_;  // by row
    std::vector<double> point_;
};

std::optional<Blocks> list_ladders(const Matrix& matrix, const Simplex& simplex) {
    Blocks blocks = start_blocks(matrix, simplex);
    blocks.start.resize(matrix.n + simplex.tight().size());
    for (uint32_t j = 0; j < matrix.n; ++j) {
        const double reduced = simplex.reduced()[j], range = simplex.upper()[j] - simplex.lower()[j];
        if (!simplex.is_basic(j) &&
            !blocks.add_ladder(j, reduced < 0 ? -1 : 1, range, std::abs(reduced), simplex.room()))
            return {};
    }
    for (size_t seat = 0; seat < simplex.tight().size(); ++seat) {
        const uint32_t row = simplex.tight()[seat];
        const double price = simplex.price(row), range = matrix.at_most[row] - matrix.at_least[row];
        if (price == 0 && range > 0) return {};
        if (!blocks.add_ladder(static_cast<uint32_t>(matrix.n + seat), price < 0 ? -1 : 1, range,
                               std::abs(price), simplex.room()))
            return {};
    }
    blocks.sort();
    return blocks;
}

}  // namespace

std::unique_ptr<Enumeration> plan_residue_join(const Matrix& matrix, const Simplex& simplex,
                                               WorkCounter& work) {
    const size_t size = simplex.tight().size();
    const auto is_wide = [&](uint32_t j) { return simplex.upper()[j] - simplex.lower()[j] > 1; };
    const bool is_due = std::any_of(simplex.basic().begin(), simplex.basic().end(), is_wide);
    if (size == 0 || size > most_rows || !work.monitor().settings().wants(Method::residue_join, is_due))
        return nullptr;
    std::vector<std::vector<Int128>> basis(size, std::vector<Int128>(size));
    for (size_t slot = 0; slot < size; ++slot) {
        for (const auto& [row, value] : matrix.columns[simplex.basic()[slot]]) {
            const auto seat = std::find(simplex.tight().begin(), simplex.tight().end(), row);
            if (seat != simplex.tight().end())
                basis[static_cast<size_t>(seat - simplex.tight().begin())][slot] = whole(value);
        }
    }
    std::optional<Adjugate> adjugate = adjugate_of(std::move(basis));
    std::optional<Blocks> blocks = adjugate ? list_ladders(matrix, simplex) : std::nullopt;
    if (!blocks) return nullptr;
    return std::make_unique<ResidueJoin>(matrix, simplex, std::move(*blocks), std::move(*adjugate),
                                         work.monitor());
}

}  // namespace coverpack::general
