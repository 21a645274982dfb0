#pragma once

#include <memory>

#include "tender/bounds/duals.hpp"

namespace coverpack::tender {

struct Branching {
    uint32_t item;
    Side side;
    double stake;   // how far the share moves, times the item's scale
    double parent;  // the estimate of the parent's bound
};

struct Node {
    Sides sides;
    std::shared_ptr<const Duals> duals;
    double bound = -infinity;
    std::optional<Branching> origin;

    size_t bytes() const { return sizeof(Node) + sides.size() + duals->bytes(); }
};

}  // namespace coverpack::tender
