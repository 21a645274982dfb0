// Joins the halves on their residues, for cores whose basic columns have wide ranges (Gomory, 1965).
//
// The other columns and the slacks of the tight rows determine the basic columns. Those come out whole only
// if the adjugate of the basis, times what they must make up, is a multiple of its determinant. So each
// combination has a vector of residues, and its partners are the stored ones with the very same.
#include <array>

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
    uint64_t hash = 0;
    for (size_t k = 0; k < width; ++k)
        hash = (hash ^ hash >> 29) * 0x9e3779b97f4a7c15 +
               static_cast<uint64_t>(static_cast<int64_t>(residues[k]));
    return (hash ^ hash >> 29) * 0x9e3779b97f4a7c15;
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
        split_ =
            choose_split(blocks_, simplex.room(), static_cast<double>(most_stored(width_, monitor) / 2),
                         [&](const Split& each) {
                             return 30 * each.stored + 15 * each.scanned + (2 + hit) * each.pairs / classes;
                         });
        expected_work = split_.work;
    }

    Method method() const override { return Method::residue_join; }

    bool run(Sink& sink, WorkCounter& work, uint64_t most_work) override {
        const Stored stored(blocks_, split_, list_effects(-1), sink.room(), work);
        if (!stored.is_complete) return false;
        make_table(stored, work);
        std::vector<double> residues(width_);
        set_residues(lacking_at(blocks_.start), 1, residues.data());
        Walker walker(blocks_, span_from(split_.blocks, blocks_.blocks), list_effects(1), residues.data());
        const uint64_t end = work.spent() + most_work;
        do {
            const uint64_t hash = hash_of(walker.sums(), width_), bucket = hash >> shift_;
            work.spend(15 + 2 * (start_[bucket + 1] - start_[bucket]));
            for (uint32_t place = start_[bucket]; place < start_[bucket + 1]; ++place) {
                if (tags_[place] != static_cast<uint32_t>(hash >> 8)) continue;
                if (stored.costs[order_[place]] + walker.cost() <= sink.room())
                    offer(stored, order_[place], walker, sink, work);
            }
            if (work.spent() > end) return false;
        } while (advance(walker, sink.room()));
        return true;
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

    void set_residues(const Vector& lacking, int sign, double* residues) const {
        for (size_t slot = 0; slot < size_; ++slot) {
            const Int128 sum = sign * scaled_change(lacking, slot);
            residues[slot] = nearest(sum - floor_divide(sum, adjugate_.determinant) * adjugate_.determinant);
        }
    }

    Effects list_effects(int sign) const {
        Effects effects{width_, std::vector<double>(blocks_.options.size() * width_),
                        nearest(adjugate_.determinant)};
        for (uint32_t k = 0; k < blocks_.options.size(); ++k) {
            Vector lacking{};
            blocks_.for_each_change(k, [&](uint32_t j, double change) { take(lacking, j, change); });
            set_residues(lacking, sign, &effects.values[k * width_]);
        }
        return effects;
    }

    void make_table(const Stored& stored, WorkCounter& work) {
        while (size_t{1} << (64 - shift_) < 2 * stored.size()) --shift_;
        std::vector<uint32_t> bucket_of, tag_of;
        for (size_t k = 0; k < stored.size(); ++k) {
            const uint64_t hash = hash_of(&stored.sums[k * width_], width_);
            bucket_of.push_back(static_cast<uint32_t>(hash >> shift_)),
                tag_of.push_back(static_cast<uint32_t>(hash >> 8));
            work.spend(20);
        }
        start_ = sort_by_bucket(bucket_of, size_t{1} << (64 - shift_), order_);
        for (const uint32_t k : order_) tags_.push_back(tag_of[k]);
    }

    void offer(const Stored& stored, uint32_t partner, const Walker& walker, Sink& sink, WorkCounter& work) {
        work.spend(200 + matrix_.program.entries.size());
        point_ = blocks_.start;
        stored.apply(partner, blocks_, point_);
        for (size_t level = 0; level < walker.depth(); ++level) blocks_.apply(walker.option(level), point_);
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

    int shift_ = 63;
    std::vector<uint32_t> start_, order_, tags_;  // the stored combinations by hash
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
