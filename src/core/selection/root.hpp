#pragma once

#include "selection/pricing.hpp"

namespace coverpack::selection {

struct Root {
    Pricing pricing;
    double count = 0;  // the number of items in the relaxation's solution
};

// Solves the relaxation of the whole table, or stops once its bound is above the cutoff.
// `start` holds prices to start from, or is empty.
Root solve_root(const Table& table, Range count, std::vector<double> start, double cutoff, Monitor& monitor);

}  // namespace coverpack::selection
