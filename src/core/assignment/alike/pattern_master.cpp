#include "assignment/alike/pattern_master.hpp"

#include <numeric>

#include "base/random.hpp"
#include "base/vectorised.hpp"

namespace coverpack::assignment {
namespace {

constexpr double least_gain = 1e-9, least_pivot = 1e-7, perturbation = 1e-6, overshoot = 1e-10;
constexpr size_t no_column = ~size_t{0};

// sum += factor * row
COVERPACK_INLINE void add_multiple(double* sum, double factor, const double* row, size_t count) {
    for (size_t k = 0; k < count; k += lanes) store(sum + k, load(sum + k) + factor * load(row + k));
}

// The weights times the inverse. Returns how many of them are not 0.
COVERPACK_VECTORISED size_t combine_rows(const lp::BasisInverse& inverse, const double* weights,
                                         double* sum) {
    size_t used = 0;
    std::fill_n(sum, inverse.stride(), 0);
    for (size_t k = 0; k < inverse.size(); ++k) {
        if (weights[k] != 0) add_multiple(sum, weights[k], inverse.row(k), inverse.stride()), ++used;
    }
    return used;
}

COVERPACK_VECTORISED void replace_column(lp::BasisInverse& inverse, size_t leaving, const double* image) {
    inverse.replace(leaving, image);
}

}  // namespace

PatternMaster::PatternMaster(size_t pieces, size_t bins)
    : pieces_(pieces),
      rows_(pieces + bins),
      entries_(rows_),
      inverse_(rows_),
      basis_(rows_),
      duals_(padded(rows_)),
      image_(rows_),
      edge_(padded(rows_)) {
    std::iota(entries_.begin(), entries_.end(), 0);
    Random random;
    for (Index row = 0; row < rows_; ++row) {
        columns_.push_back({0, 0, 2, row, row + 1});
        totals_.push_back(1 + (row < pieces ? -perturbation : perturbation) * (1 + random.fraction()));
    }
    for (Index row = 0; row < pieces; ++row) columns_.push_back({0, 0, 2, row, row + 1, -1});
    start_from_slacks();
}

void PatternMaster::start_from_slacks() {
    for (size_t k = 0; k < columns_.size(); ++k) columns_[k].is_basic = k < rows_;
    std::iota(basis_.begin(), basis_.end(), 0);
    inverse_.reset(std::vector<double>(rows_, 1));
    values_ = totals_;
    pivots_ = 0;
}

double PatternMaster::times(const Column& column, const double* values) const {
    double sum = 0;
    for (Index k = column.first; k < column.last; ++k) sum += values[entries_[k]];
    return column.sign * sum;
}

void PatternMaster::find_image(const Column& column) {
    for (size_t k = 0; k < rows_; ++k) {
        const double entry = times(column, inverse_.row(k));
        image_[k] = std::abs(entry) > 1e-11 ? entry : 0;
    }
}

void PatternMaster::restrict(const std::vector<double>& penalties,
                             const std::function<bool(const Pattern&)>& admits, WorkCounter& effort) {
    for (size_t piece = 0; piece < pieces_; ++piece) columns_[piece].cost = penalties[piece];
    for (size_t k = 0; k < patterns_.size(); ++k) {
        Column& column = columns_[first_pattern() + k];
        column.is_admitted = admits(patterns_[k]);
        // Dearer than leaving its pieces uncovered, so that it leaves the basis.
        column.cost = column.is_admitted ? 0 : 1;
        for (const Index piece : patterns_[k].pieces)
            column.cost += column.is_admitted ? 0 : penalties[piece];
    }
    effort.spend(4 * entries_.size());
    reprice(effort);
}

void PatternMaster::reprice(WorkCounter& effort) {
    for (size_t k = 0; k < rows_; ++k) image_[k] = columns_[basis_[k]].cost;
    const size_t used = combine_rows(inverse_, image_.data(), duals_.data());
    for (Column& column : columns_) column.reduced = column.cost - times(column, duals_.data());
    effort.spend(used * rows_ / 16 + entries_.size());
}

bool PatternMaster::add(const Pattern& pattern, WorkCounter& effort) {
    double gain = duals_[pieces_ + pattern.bin];
    for (const Index piece : pattern.pieces) gain += duals_[piece];
    if (gain <= 2 * least_gain) return false;
    Column column{0, -gain, 1, static_cast<Index>(entries_.size()), 0};
    entries_.insert(entries_.end(), pattern.pieces.begin(), pattern.pieces.end());
    entries_.push_back(static_cast<Index>(pieces_ + pattern.bin));
    column.last = static_cast<Index>(entries_.size());
    find_image(column);
    for (const double entry : image_) column.weight += entry * entry;
    columns_.push_back(column), patterns_.push_back(pattern);
    effort.spend(rows_ * (2 + pattern.pieces.size()) / 2);
    return true;
}

size_t PatternMaster::choose_entering() const {
    size_t best = no_column;
    double steepest = 0;
    for (size_t k = 0; k < columns_.size(); ++k) {
        const Column& column = columns_[k];
        const double gain = std::max(-column.reduced - least_gain, 0.0);
        if (gain * gain > steepest * column.weight && !column.is_basic && column.is_admitted)
            steepest = gain * gain / column.weight, best = k;
    }
    return best;
}

// Harris's test: the largest pivot among the rows that block at about the same point.
size_t PatternMaster::choose_leaving() const {
    double reach = infinity, largest = least_pivot;
    for (size_t k = 0; k < rows_; ++k) {
        if (image_[k] > least_pivot) reach = std::min(reach, (values_[k] + overshoot) / image_[k]);
    }
    size_t best = no_column;
    for (size_t k = 0; k < rows_; ++k) {
        if (image_[k] > largest && values_[k] <= reach * image_[k]) largest = image_[k], best = k;
    }
    return best;
}

// Returns the work done.
size_t PatternMaster::pivot(size_t entering, size_t leaving) {
    Column &in = columns_[entering], &out = columns_[basis_[leaving]];
    const double entry = image_[leaving], step = values_[leaving] / entry, reduced = in.reduced;
    double weight = 1;
    for (size_t k = 0; k < rows_; ++k) {
        weight += image_[k] * image_[k];
        values_[k] = std::max(values_[k] - step * image_[k], 0.0);
    }
    values_[leaving] = step;
    const size_t used = combine_rows(inverse_, image_.data(), edge_.data());
    replace_column(inverse_, leaving, image_.data());
    const double* row = inverse_.row(leaving);
    for (Column& column : columns_) {
        if (column.is_basic) continue;
        double ratio = 0, along = 0;
        for (Index k = column.first; k < column.last; ++k)
            ratio += row[entries_[k]], along += edge_[entries_[k]];
        column.reduced -= column.sign * ratio * reduced;
        column.weight = std::max(column.weight + ratio * (ratio * weight - 2 * along), 1 + ratio * ratio);
    }
    in.is_basic = true, in.reduced = 0;
    out.is_basic = false, out.reduced = -reduced / entry,
    out.weight = std::max(weight / (entry * entry), 1.0);
    basis_[leaving] = entering;
    ++pivots_;
    return used * rows_ / 10 + entries_.size() + 4 * rows_;
}

bool PatternMaster::solve(WorkCounter& effort) {
    drop_idle_patterns(effort);
    for (size_t steps = 0; steps < 50 * rows_; ++steps) {
        if (pivots_ > 200 + 10 * rows_) refactorise(effort);
        const size_t entering = choose_entering();
        if (entering == no_column) return reprice(effort), true;
        find_image(columns_[entering]);
        const size_t leaving = choose_leaving();
        if (leaving == no_column) break;
        effort.spend(pivot(entering, leaving));
    }
    start_from_slacks();
    reprice(effort);
    return false;
}

// Brings the same columns into a basis of slacks, one by one.
void PatternMaster::refactorise(WorkCounter& effort) {
    std::vector<size_t> wanted = basis_;
    std::sort(wanted.begin(), wanted.end());
    std::vector<uint8_t> is_free(rows_, 1);
    start_from_slacks();
    for (const size_t index : wanted) {
        if (index < rows_) {
            is_free[index] = 0;
            continue;
        }
        find_image(columns_[index]);
        size_t best = no_column, used = 0;
        double largest = least_pivot;
        for (size_t k = 0; k < rows_; ++k) {
            used += image_[k] != 0;
            if (is_free[k] && std::abs(image_[k]) > largest) largest = std::abs(image_[k]), best = k;
        }
        if (best == no_column) continue;
        replace_column(inverse_, best, image_.data());
        columns_[best].is_basic = false, columns_[index].is_basic = true;
        basis_[best] = index, is_free[best] = 0;
        effort.spend(used * rows_ / 16 + 3 * rows_);
    }
    double least = 0;
    for (size_t k = 0; k < rows_; ++k) {
        const double value = std::inner_product(totals_.begin(), totals_.end(), inverse_.row(k), 0.0);
        least = std::min(least, value), values_[k] = std::max(value, 0.0);
    }
    if (least < -100 * perturbation) start_from_slacks();
    reprice(effort);
}

// Keeps the basic patterns, and the admitted ones that are nearest to entering.
void PatternMaster::drop_idle_patterns(WorkCounter& effort) {
    const size_t kept = 2 * rows_ + 20, first = first_pattern();
    if (patterns_.size() < kept + rows_) return;
    const auto distance = [](const Column& column) {
        return column.is_basic ? -infinity : column.is_admitted ? column.reduced : infinity;
    };
    std::vector<double> distances(patterns_.size());
    std::transform(columns_.begin() + static_cast<ptrdiff_t>(first), columns_.end(), distances.begin(),
                   distance);
    std::nth_element(distances.begin(), distances.begin() + static_cast<ptrdiff_t>(kept), distances.end());
    std::vector<size_t> places(columns_.size());
    std::iota(places.begin(), places.end(), 0);
    size_t count = first;
    auto end = static_cast<Index>(rows_);
    for (size_t k = first; k < columns_.size(); ++k) {
        Column column = columns_[k];
        if (distance(column) >= std::max(distances[kept], -least_gain)) continue;
        const Index start = end;
        for (Index entry = column.first; entry < column.last; ++entry) entries_[end++] = entries_[entry];
        column.first = start, column.last = end;
        std::swap(patterns_[count - first], patterns_[k - first]);
        places[k] = count, columns_[count++] = column;
    }
    effort.spend(4 * entries_.size());
    columns_.resize(count), patterns_.resize(count - first), entries_.resize(end);
    for (size_t& index : basis_) index = places[index];
}

double PatternMaster::charge() const { return std::accumulate(duals_.begin(), duals_.end(), 0.0); }

PatternBlend PatternMaster::blend() const {
    PatternBlend parts;
    for (size_t k = 0; k < rows_; ++k) {
        if (basis_[k] >= first_pattern() && columns_[basis_[k]].is_admitted &&
            values_[k] > 100 * perturbation)
            parts.emplace_back(values_[k], &patterns_[basis_[k] - first_pattern()]);
    }
    std::sort(parts.begin(), parts.end(), std::greater<>());
    return parts;
}

}  // namespace coverpack::assignment
