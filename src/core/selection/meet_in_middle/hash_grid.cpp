#include "selection/meet_in_middle/hash_grid.hpp"

namespace coverpack::selection {
namespace {

constexpr double probes_a_comparison = 8;

struct Axis {
    size_t row;
    Range box;
    double spread;  // of the residual, given those of the axes before it

    double width() const { return box.most - box.least + 1; }
};

// Takes the rows by a pivoted Cholesky factorisation of the covariance of the residuals.
std::vector<Axis> narrowest_axes(const BoundFilter& filter, const std::vector<double>& chance,
                                 double cutoff) {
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
        Axis best{0, {0, 0}, 1};
        for (size_t row = 0; row < rows; ++row) {
            const Axis axis{row, filter.box(row, cutoff),
                            2.5 * std::sqrt(std::max(0.0, covariance[row * rows + row]))};
            if (axis.spread / axis.width() > best.spread / best.width()) best = axis;
        }
        if (best.spread <= best.width()) break;
        axes.push_back(best);
        const std::vector<double> pivot(&covariance[best.row * rows], &covariance[best.row * rows] + rows);
        for (size_t k = 0; k < rows * rows; ++k)
            covariance[k] -= pivot[k / rows] * pivot[k % rows] / pivot[best.row];
    }
    return axes;
}

}  // namespace

HashGrid choose_grid(const BoundFilter& filter, const std::vector<double>& chance, double stored,
                     double cutoff) {
    const std::vector<Axis> axes = narrowest_axes(filter, chance, cutoff);
    HashGrid best;
    best.effort = 1 + probes_a_comparison * stored;  // with everything in one cell
    for (const double widening : {1, 2, 4, 8, 16}) {
        HashGrid grid;
        double probes = 1, crowd = stored;
        for (const Axis& axis : axes) {
            const size_t k = grid.size++;
            grid.row[k] = axis.row;
            grid.low[k] = static_cast<int64_t>(filter.residual(axis.row) - axis.box.most);
            grid.width[k] = static_cast<int64_t>(axis.box.most - axis.box.least);
            grid.bits[k] = grid.width[k] == 0 ? 0 : std::ilogb(widening * axis.width()) + 1;
            const double cell = std::ldexp(1, static_cast<int>(grid.bits[k]));
            probes *= 1 + static_cast<double>(grid.width[k]) / cell;
            crowd *= std::min(1.0, cell / axis.spread);
            grid.effort = probes * (1 + probes_a_comparison * crowd);
            if (grid.effort < best.effort) best = grid;
        }
    }
    return best;
}

}  // namespace coverpack::selection
