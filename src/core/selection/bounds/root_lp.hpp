// The relaxation of the whole table. Only items near the margin move the prices. So a sample gives rough
// prices, the simplex runs on the items that those put near the margin, and a pass over all items tells
// whether that was enough (sifting). The bound comes from that pass alone, so the tolerances here only steer.
#pragma once

#include "base/monitor.hpp"
#include "selection/bounds/lagrangian.hpp"

namespace coverpack::selection {

struct Root {
    std::shared_ptr<Branch> branch;
    double count = 0;         // the number of items in the relaxation's solution
    bool degenerate = false;  // many items have a reduced cost of 0
};

// Solves the relaxation of the whole table, or stops once its bound is above the cutoff.
// `start` holds prices to start from, or is empty.
Root solve_root(const Table& table, Range count, std::vector<double> start, double cutoff, Monitor& monitor);

// The same for a narrower range of counts than the parent's.
Root split_root(const Table& table, Range count, const Branch& parent, double cutoff, Monitor& monitor);

}  // namespace coverpack::selection
