// Finds the stored vectors whose sum with a given one is nowhere above 0.
//
// In the two keys, a partner must also come close to 0, and in the hash it must meet it. So the vectors are
// filed in a grid by those three. Those in the cells that a query touches are compared in eight sides at
// once, as short levels that never reverse an order, and the few that pass are compared exactly.
#pragma once

#include <vector>

#include "base/pack.hpp"

namespace coverpack::general {

// The places in a vector. Any further ones are plain sides.
inline constexpr size_t cost_side = 0, first_key = 1, second_key = 2, hash_side = 3;
inline constexpr size_t most_sides = 16;
inline constexpr int64_t hash_mask = (int64_t{1} << 30) - 1;  // hashes are whole, and count modulo 2^30

class BoxIndex {
    using Levels = int32_t __attribute__((vector_size(16)));
    using Marks = int16_t __attribute__((vector_size(16)));

  public:
    struct Query {
        double used[most_sides];  // the given vector
        Marks limits;
        uint32_t cell, cells, strips;  // the first cell to look at, and how many along each key
    };

    // `sums` has the vectors, of `width` each. `depths` is about how far below 0 each key's sum may be.
    BoxIndex(const std::vector<double>& sums, size_t width, const Pack& depths);

    // Works out the rest of a query for the partners whose sums in the keys are at most `depths` below 0.
    COVERPACK_INLINE void prepare(Query& query, const Pack& depths) const {
        const Pack front = -load(query.used), back = width_ > lanes ? -load(query.used + lanes) : Pack{};
        const Levels high = levels_of(front, 0), below = levels_of(front - depths, 0),
                     low = below & (below > 0);
        const int64_t hash = -static_cast<int64_t>(query.used[hash_side]) & hash_mask;
        query.limits = marks_of(high, levels_of(back, lanes), hash);
        const int first = low[first_key] >> first_shift_, strip = low[second_key] >> second_shift_;
        query.cell = static_cast<uint32_t>(row_of(hash, strip)) + static_cast<uint32_t>(first);
        query.cells = static_cast<uint32_t>((high[first_key] >> first_shift_) - first + 1);
        query.strips = static_cast<uint32_t>((high[second_key] >> second_shift_) - strip + 1) *
                       !is_any(query.limits < 0);
        __builtin_prefetch(&start_[query.cell]);
    }

    // Calls visit(index) for at least those partners. Returns the work.
    template <class Visit>
    COVERPACK_INLINE size_t for_each_partner(const Query& query, Visit visit) const {
        const Marks limits = query.limits;
        size_t work = 0;
        for (size_t strip = 0; strip < query.strips; ++strip) {
            const uint32_t* cells = &start_[query.cell + (strip << (level_bits - first_shift_))];
            const uint32_t stop = cells[query.cells];
            work += 5 + (stop - cells[0]) / 2;
            for (uint32_t place = cells[0]; place < stop; ++place) {
                if (is_any((marks_[place] > limits) | ((marks_[place] ^ limits) & only_hash))) continue;
                work += 10;
                if (fits(order_[place], query.used)) visit(order_[place]);
            }
        }
        return work;
    }

  private:
    static constexpr int level_bits = 15, top_level = (1 << level_bits) - 1;
    static constexpr Marks only_hash{0, 0, 0, -1, 0, 0, 0, 0};

    COVERPACK_INLINE static bool is_any(const Marks& marks) {
        uint64_t words[2];
        std::memcpy(words, &marks, sizeof words);
        return (words[0] | words[1]) != 0;
    }

    // Negative only for a value below all that are stored.
    COVERPACK_INLINE Levels levels_of(const Pack& values, size_t side) const {
        const Pack scaled = (values - load(least_ + side)) * load(factor_ + side);
        return __builtin_convertvector(lesser(scaled > -1 ? scaled : Pack{} - 1, Pack{} + top_level), Levels);
    }

    COVERPACK_INLINE static Marks marks_of(const Levels& front, const Levels& back, int64_t hash) {
        using Both = int32_t __attribute__((vector_size(32)));
        const Both both{front[0], front[1], front[2], front[3], back[0], back[1], back[2], back[3]};
        Marks marks = __builtin_convertvector(both, Marks);
        marks[hash_side] = static_cast<int16_t>(hash & top_level);
        return marks;
    }

    // Where the cells of one hash and one strip of the second key start.
    COVERPACK_INLINE size_t row_of(int64_t hash, int strip) const {
        const size_t group = static_cast<size_t>(hash * 0x9e3779b1 >> 24) & group_mask_;
        return ((group << (level_bits - second_shift_)) + static_cast<size_t>(strip))
               << (level_bits - first_shift_);
    }

    COVERPACK_INLINE bool fits(uint32_t index, const double* used) const {
        const double* sums = sums_ + index * width_;
        Pack over = load(sums) + load(used);
        if (static_cast<int64_t>(over[hash_side]) & hash_mask) return false;
        over[hash_side] = 0, over = -over;
        for (size_t at = lanes; at < width_; at += lanes)
            over = lesser(over, -(load(sums + at) + load(used + at)));
        return least_of(over) >= 0;
    }

    void measure(size_t size);
    void shape_grid(size_t size, const Pack& depths);
    void mark(std::vector<Marks>& marks, std::vector<uint32_t>& cell_of) const;

    const double* sums_;
    size_t width_;
    double least_[2 * lanes] = {}, factor_[2 * lanes] = {};
    bool has_hashes_ = false;
    int first_shift_ = level_bits, second_shift_ = level_bits;  // from levels to cells
    size_t group_mask_ = 0;
    std::vector<uint32_t> start_;  // by cell
    std::vector<uint32_t> order_;  // these two by place
    std::vector<Marks> marks_;
};

}  // namespace coverpack::general
