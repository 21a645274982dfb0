// States a selection under any rules as an integer program, and reads its points back.
//
// An item has a column for its count, and one for being selected if that differs and matters. A bid adds a
// switch for each piece but a first single point, and a column for the packs above a piece's start, which
// is a child of the switch. An item with rebates is stated once without and once for each tier, at that
// tier's prices and with its thresholds; at most one of these variants is selected (Goossens and others,
// 2007). The least cost of the points that stand for a solution is the cost of that solution.
#pragma once

#include "general/program/program.hpp"

namespace coverpack::general {

// What one unit of a column adds to a bid.
struct Share {
    uint32_t column, variant;
    int32_t lines;
    double quantity;
    Int128 spend;  // where money is whole
};

struct Variant {
    uint32_t count, selected;  // columns; `selected` is `none` where no rule asks for it
    const Tier* tier;          // null for the variant without a rebate
};

struct Formulation {
    Program program;
    std::vector<Variant> variants;
    std::vector<Span> variants_of;  // by item
    std::vector<Share> shares;
    std::vector<Span> shares_of;  // by bid

    // The solution that a point of `program` stands for.
    Solution solution_at(const std::vector<double>& values) const;
};

// All counts and windows must be finite.
Formulation formulate(const BidProblem& problem);

}  // namespace coverpack::general
