#pragma once

#include <cmath>
#include <vector>

#include "assignment/model.hpp"

namespace coverpack::assignment {

// What the last root of the probing found out, for other searches to start from.
struct WarmStart {
    explicit WarmStart(const Model& model) : prices(model.n, NAN), blended(model.n * model.m) {}

    std::vector<double> prices;  // one for each item of the problem; NaN where none is known
    Switches blended;            // the cells that had a part in the blend of patterns
};

}  // namespace coverpack::assignment
