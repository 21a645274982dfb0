#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace coverpack::general {

// How much the bound has risen so far for each unit by which a column was forced down (0) or up (1). Unlike
// base/pseudo_costs.hpp, it forgets old observations, and carries a column's over from one core to the next.
class PseudoCosts {
  public:
    explicit PseudoCosts(size_t columns) : by_column_(columns) {}

    uint32_t observations(uint32_t j) const {
        return std::min(by_column_[j][0].count, by_column_[j][1].count);
    }

    double estimate(uint32_t j, bool up) const {
        const Mean& mean = by_column_[j][up].count > 0 ? by_column_[j][up] : overall_[up];
        return mean.value;
    }

    void observe(uint32_t j, bool up, double rise) { by_column_[j][up].add(rise), overall_[up].add(rise); }

    void copy(uint32_t j, const PseudoCosts& other, uint32_t source) {
        by_column_[j] = other.by_column_[source];
        overall_ = other.overall_;
    }

  private:
    struct Mean {
        double value = 1;
        uint32_t count = 0;

        void add(double rise) {
            count += count < 1000;
            value += (rise - value) / count;
        }
    };

    std::vector<std::array<Mean, 2>> by_column_;
    std::array<Mean, 2> overall_;
};

}  // namespace coverpack::general
