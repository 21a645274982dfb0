#pragma once

#include <vector>

#include "supplier/model.hpp"

namespace coverpack::supplier {

// One way to use a supplier: a deal, and the steps of the offers that are above 0.
struct Pattern {
    struct Entry {
        uint32_t row, offer;  // the offer is `none` in a row that is no line
        double credit, steps;
    };

    uint32_t deal = 0;
    double cost = 0;
    std::vector<Entry> entries;  // the lines first, and rising

    double net_cost(const std::vector<double>& prices) const {
        double net = cost;
        for (const Entry& entry : entries) net -= prices[entry.row] * entry.credit;
        return net;
    }
};

}  // namespace coverpack::supplier
