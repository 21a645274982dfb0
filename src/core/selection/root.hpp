#pragma once

#include "base/monitor.hpp"
#include "selection/pricing.hpp"

namespace coverpack::selection {

struct Root {
    Pricing pricing;
    double count = 0;         // the number of items in the relaxation's solution
    bool degenerate = false;  // many items have a reduced cost of 0
};

// Solves the relaxation of the whole table, or stops once its bound is above the cutoff.
// `start` holds prices to start from, or is empty.
Root solve_root(const Table& table, Range count, std::vector<double> start, double cutoff, Monitor& monitor);

// The same for a narrower range of counts than the parent's.
Root split_root(const Table& table, Range count, const Pricing& parent, double cutoff, Monitor& monitor);

}  // namespace coverpack::selection
