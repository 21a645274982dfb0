// What the parts of the relaxation share: the items' state, the sum of a bound, and the prices that a node
// keeps.
#pragma once

#include "base/safe.hpp"
#include "tender/model.hpp"

namespace coverpack::tender {

// An item in the augmented Lagrangian. Its share of being selected is its level, cut off at 0 and 1.
// Each unit of money that the lines offer it raises the level by `step`, which is 0 once it is decided.
struct Supplier {
    double level, step;

    double share() const { return std::min(std::max(level, 0.0), 1.0); }
};

// A sum, and what it takes to round it down.
struct Tally {
    double value = 0, size = 0, operations = 0;

    void add(double term, double its_size, size_t its_operations) {
        value += term;
        size += its_size;
        operations += static_cast<double>(its_operations);
    }
    double lower() const { return safe::lower(value, size, operations); }
};

// The bound on the solutions in which an item goes against the sign of its reduced cost.
inline double bound_against(double bound, double reduced) {
    return std::isfinite(reduced) ? safe::lower_sum(bound, std::abs(reduced)) : bound;
}

// Where the relaxation stood at some node, to start its children from. Any values give valid bounds.
struct Duals {
    struct Entry {
        uint32_t line, index;
        float value;
    };

    std::vector<double> line_prices, row_prices;
    std::vector<float> shares, scales;  // by item; a scale is the money that is at stake in it
    std::vector<Entry> charges;         // by listed line: what it pays an item
    std::vector<Entry> weights;         // by listed line: how much it uses a way

    size_t bytes() const {
        return 8 * (line_prices.size() + row_prices.size() + shares.size()) +
               12 * (charges.size() + weights.size());
    }
};

}  // namespace coverpack::tender
