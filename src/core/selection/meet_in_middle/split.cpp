#include "selection/meet_in_middle/split.hpp"

#include <cmath>

namespace coverpack::selection {
namespace {

template <class Counts>
Counts with_item(const Counts& counts, size_t step) {
    Counts more = counts;
    for (size_t level = step; level < counts.size(); ++level) more[level] += counts[level - step];
    return more;
}

}  // namespace

Split::Split(const std::vector<double>& costs, double reach, double most_stored) : reach_(reach) {
    std::vector<Counts> before(1);
    before.reserve(costs.size() + 1);
    before[0].fill(1);
    for (size_t item = 0; item < costs.size() && costs[item] <= reach; ++item) {
        steps_.push_back(static_cast<size_t>(costs[item] / reach * levels + 0.5));
        before.push_back(with_item(before.back(), steps_.back()));
    }
    // Storing a set takes less than scanning one. Short of memory, a little more is scanned instead.
    for (const double stored_a_scanned : {2.0, 0.25, 0.03}) {
        place_borders(before, stored_a_scanned);
        if (stored_ <= most_stored || stored_ > 8 * most_stored) break;
    }
    count_scanned();
}

void Split::place_borders(const std::vector<Counts>& before, double stored_a_scanned) {
    Counts after = before[0];
    size_t border = steps_.size();
    stored_ = 0;
    for (size_t level = 0; level <= levels; ++level) {
        while (border > 0 && before[border][level] > stored_a_scanned * after[levels - level])
            after = with_item(after, steps_[--border]);
        borders_[level] = border;
        stored_ += before[border][level] - (level > 0 ? before[border][level - 1] : 0);
    }
}

void Split::count_scanned() {
    Counts leaving{};  // the scanned sets that leave exactly each level
    leaving[levels] = 1;
    for (size_t item = steps_.size(); item-- > borders_[levels];) {
        for (size_t level = steps_[item]; level <= levels; ++level)
            leaving[level - steps_[item]] += item >= borders_[level] ? leaving[level] : 0;
    }
    for (size_t level = 0; level <= levels; ++level) {
        scanned_ += leaving[level];
        scanned_share_ += leaving[level] * static_cast<double>(levels - level) / levels;
    }
    scanned_share_ /= scanned_;
}

std::vector<double> flip_chances(const std::vector<double>& costs, double reach) {
    std::vector<double> chance(costs.size());
    for (double steepness = 0.25, mean = 2 * reach; mean > reach; steepness *= 1.2) {
        mean = 0;
        for (size_t k = 0; k < costs.size(); ++k) {
            chance[k] = 1 / (1 + std::exp(steepness * costs[k] / reach));
            mean += chance[k] * costs[k];
        }
    }
    return chance;
}

}  // namespace coverpack::selection
