#include "general/enumeration/box_index.hpp"

#include "base/vectorised.hpp"
#include "general/enumeration/halves.hpp"

namespace coverpack::general {
namespace {

template <class Task>
COVERPACK_VECTORISED void run_vectorised(Task task) {
    task();
}

}  // namespace

inline void BoxIndex::measure(size_t size) {
    for (size_t side = 0; side < std::min(width_, 2 * lanes); side += lanes) {
        Pack low{}, negated{};
        for (size_t k = 0; k < size; ++k) {
            const Pack sums = load(sums_ + k * width_ + side);
            low = lesser(low, sums), negated = lesser(negated, -sums);
        }
        const Pack span = -negated - low;
        store(least_ + side, low), store(factor_ + side, top_level / (span > 1e-100 ? span : Pack{} + 1));
        if (side == 0) has_hashes_ = span[hash_side] > 0;
    }
    factor_[hash_side] = 0;
}

// The keys and the hash take turns to double the cells. A key stops once its cells are narrow for a query.
void BoxIndex::shape_grid(size_t size, const Pack& depths) {
    size_t cells = 1;
    const auto doubles = [&](bool helps) { return helps && cells < 2 * size && (cells *= 2); };
    for (size_t before = 0; before < cells;) {
        before = cells;
        first_shift_ -=
            doubles(first_shift_ > 0 && 4 << first_shift_ > depths[first_key] * factor_[first_key]);
        second_shift_ -=
            doubles(second_shift_ > 8 && 1 << second_shift_ > 3 * depths[second_key] * factor_[second_key]);
        if (doubles(has_hashes_)) group_mask_ = 2 * group_mask_ + 1;
    }
}

inline void BoxIndex::mark(std::vector<Marks>& marks, std::vector<uint32_t>& cell_of) const {
    for (size_t k = 0; k < marks.size(); ++k) {
        const double* sums = sums_ + k * width_;
        const Levels front = levels_of(load(sums), 0);
        const int64_t hash = static_cast<int64_t>(sums[hash_side]) & hash_mask;
        marks[k] = marks_of(front, levels_of(width_ > lanes ? load(sums + lanes) : Pack{}, lanes), hash);
        cell_of[k] = static_cast<uint32_t>(row_of(hash, front[second_key] >> second_shift_)) +
                     static_cast<uint32_t>(front[first_key] >> first_shift_);
    }
}

BoxIndex::BoxIndex(const std::vector<double>& sums, size_t width, const Pack& depths)
    : sums_(sums.data()), width_(width) {
    const size_t size = sums.size() / width;
    run_vectorised([&] { measure(size); });
    shape_grid(size, depths);
    std::vector<Marks> marks(size);
    std::vector<uint32_t> cell_of(size);
    run_vectorised([&] { mark(marks, cell_of); });
    start_ =
        sort_by_bucket(cell_of, (group_mask_ + 1) << (2 * level_bits - first_shift_ - second_shift_), order_);
    marks_.resize(size);
    for (size_t place = 0; place < size; ++place) marks_[place] = marks[order_[place]];
}

}  // namespace coverpack::general
