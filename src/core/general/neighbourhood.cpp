#include "general/neighbourhood.hpp"

#include <queue>
#include <utility>

namespace coverpack::general {
namespace {

using Ranked = std::pair<double, uint32_t>;  // the lowest rank is freed first

std::vector<Ranked> rank_by_relaxation(const Core& core, const std::vector<double>& held, Random& random) {
    std::vector<Ranked> ranked;
    for (uint32_t j = 0; j < core.matrix.n; ++j) {
        if (core.matrix.program.columns[j].is_quantity) continue;
        const bool differs = std::abs(core.simplex.value(j) - held[j]) > 0.01;
        const double noise = random.fraction(), reduced = std::abs(core.simplex.reduced()[j]);
        ranked.push_back({differs && random.fraction() < 0.7 ? -noise : (reduced + 1e-9) * (0.2 + noise), j});
    }
    return ranked;
}

// By distance from a random column, where a row is the longer to cross the more columns it has.
std::vector<Ranked> rank_by_distance(const Matrix& matrix, size_t size, Random& random) {
    std::vector<Ranked> ranked;
    std::vector<uint8_t> is_seen(matrix.n), is_crossed(matrix.m);
    std::priority_queue<Ranked, std::vector<Ranked>, std::greater<>> queue;
    for (queue.push({0, random.below(matrix.n)}); !queue.empty() && ranked.size() < size;) {
        const auto [distance, j] = queue.top();
        queue.pop();
        if (std::exchange(is_seen[j], true)) continue;
        if (!matrix.program.columns[j].is_quantity) ranked.push_back({distance, j});
        if (matrix.parent[j] != none) queue.push({distance, matrix.parent[j]});
        for (const Element& entry : matrix.columns[j]) {
            if (std::exchange(is_crossed[entry.index], true)) continue;
            const auto row = matrix.rows[entry.index];
            const double length = static_cast<double>(row.size()) * (0.2 + random.fraction());
            for (const Element& other : row)
                queue.push({distance + length * (1 + 0.1 * random.fraction()), other.index});
        }
    }
    return ranked;
}

}  // namespace

Box neighbourhood_of(const Core& core, const std::vector<double>& point, size_t size, Random& random) {
    const Program& program = core.matrix.program;
    Box box = program.box();
    std::vector<double> held;
    for (const Column& column : program.columns)
        held.push_back(
            std::clamp(point[column.origin] - program.base[column.origin], column.lower, column.upper));
    std::vector<Ranked> ranked = random.fraction() < 0.5 || held.empty()
                                     ? rank_by_relaxation(core, held, random)
                                     : rank_by_distance(core.matrix, size, random);
    std::sort(ranked.begin(), ranked.end());
    std::vector<uint8_t> is_free(held.size());
    for (size_t k = 0; k < std::min(size, ranked.size()); ++k) is_free[ranked[k].second] = true;
    for (size_t j = 0; j < held.size(); ++j) {
        if (!is_free[j] && !program.columns[j].is_quantity) box.lower[j] = box.upper[j] = held[j];
    }
    return box;
}

}  // namespace coverpack::general
