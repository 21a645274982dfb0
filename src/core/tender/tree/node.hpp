#pragma once

#include <memory>

#include "tender/bounds/duals.hpp"
#include "tender/tree/pseudo_costs.hpp"

namespace coverpack::tender {

struct Node {
    Sides sides;
    std::shared_ptr<const Duals> duals;
    double bound = -infinity;
    std::optional<Branching> origin;

    size_t bytes() const { return sizeof(Node) + sides.size() + duals->bytes(); }
};

}  // namespace coverpack::tender
