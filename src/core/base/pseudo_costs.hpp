// Pseudo-costs (Benichou and others, 1971): how far each side of a branch has lifted the bound so far, for
// each unit that it moved. They only steer.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace coverpack {

class PseudoCosts {
  public:
    struct Record {
        double gain = 0, weight = 0;
    };

    explicit PseudoCosts(size_t candidates) : records_(candidates) {}

    void observe(size_t candidate, bool up, double gain, double weight = 1) {
        for (Record* record : {&records_[candidate][up], &overall_[up]})
            record->gain += gain, record->weight += weight;
    }

    const Record& overall(bool up) const { return overall_[up]; }

    // A candidate with few observations leans on a usual rate, which weighs `trust`.
    double rate(size_t candidate, bool up, double usual, double trust) const {
        const Record& own = records_[candidate][up];
        return (own.gain + trust * usual) / (own.weight + trust);
    }

  private:
    std::vector<std::array<Record, 2>> records_;
    std::array<Record, 2> overall_{};
};

}  // namespace coverpack
