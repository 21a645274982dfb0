#include "selection/meet_in_middle/hash_grid.hpp"

namespace coverpack::selection {
namespace {

constexpr int widest_cell = 61;

struct Axis {
    size_t row;
    double width;   // of a typical box
    double spread;  // of the residual, given those of the axes before it
};

double width_of(Range box) { return box.most - box.least + 1; }

// Takes the rows by a pivoted Cholesky factorisation of the covariance of the residuals.
std::vector<Axis> narrowest_axes(const BoundFilter& filter, const std::vector<double>& chance, double spare) {
    const size_t rows = filter.rows();
    std::vector<double> covariance(rows * rows);
    for (size_t item = 0; item < chance.size(); ++item) {
        for (size_t k = 0; k < rows * rows; ++k) {
            covariance[k] += chance[item] * (1 - chance[item]) * filter.shift(item, k / rows) *
                             filter.shift(item, k % rows);
        }
    }
    std::vector<Axis> axes;
    while (axes.size() < HashGrid::most_rows) {
        Axis best{0, 1, 1};
        for (size_t row = 0; row < rows; ++row) {
            const Axis axis{row, width_of(filter.box(row, spare)),
                            2.5 * std::sqrt(std::max(0.0, covariance[row * rows + row]))};
            if (axis.spread / axis.width > best.spread / best.width) best = axis;
        }
        if (best.spread <= best.width) break;
        axes.push_back(best);
        const std::vector<double> pivot(&covariance[best.row * rows], &covariance[best.row * rows] + rows);
        for (size_t k = 0; k < rows * rows; ++k)
            covariance[k] -= pivot[k / rows] * pivot[k % rows] / pivot[best.row];
    }
    return axes;
}

double effort_of(const HashGrid& grid, const std::vector<Axis>& axes, double stored) {
    // About a third of the sets in the box are cheap enough, and lie before the border.
    double probes = 1, crowd = stored, matches = stored / 3;
    for (size_t k = 0; k < axes.size(); ++k) {
        const double cell = std::ldexp(1, grid.bits[k]);
        probes *= 1 + (axes[k].width - 1) / cell;
        crowd *= std::min(1.0, cell / axes[k].spread);
        matches *= axes[k].width / axes[k].spread;
    }
    return 1 + probes * (1 + crowd / comparisons_a_probe) + matches * probes_a_match;
}

}  // namespace

HashGrid choose_grid(const BoundFilter& filter, const std::vector<double>& chance, const Split& split,
                     double cutoff) {
    const double spare = filter.spare(cutoff);
    double spent = 0;
    for (size_t item = 0; item < chance.size(); ++item)
        spent += chance[item] * std::max(0.0, filter.flip_cost(item));
    const std::vector<Axis> axes =
        narrowest_axes(filter, chance, spare - split.scanned_share() * std::min(spent, spare));
    HashGrid best;
    for (const Axis& axis : axes) {
        best.row[best.size] = axis.row;
        best.bits[best.size++] =
            std::clamp(std::ilogb(width_of(filter.box(axis.row, spare))) - 1, 0, widest_cell);
    }
    best.effort = effort_of(best, axes, split.stored());
    // Cells grow on the row where that helps most, for as long as it does.
    for (double before = infinity; best.effort < before;) {
        before = best.effort;
        const HashGrid from = best;
        for (size_t k = 0; k < axes.size(); ++k) {
            HashGrid grid = from;
            grid.bits[k] = std::min(grid.bits[k] + 1, widest_cell);
            grid.effort = effort_of(grid, axes, split.stored());
            if (grid.effort < best.effort) best = grid;
        }
    }
    return best;
}

}  // namespace coverpack::selection
