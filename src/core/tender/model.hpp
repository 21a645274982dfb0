// A tender: suppliers (the items) bid on many lines (the dimensions). Once the suppliers are chosen, each
// line is a small problem of its own, and one more supplier never makes a line dearer.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "base/monitor.hpp"
#include "bids/problem.hpp"

namespace coverpack::tender {

// The bits of several sides, joined by `|`, say whether any is free and whether any is closed.
enum Side : uint8_t { open = 0, undecided = 1, closed = 2 };
// By item. One more entry stands for `Tender::nobody`, and is always open.
using Sides = std::vector<Side>;

// What a bid can supply to a line with gaps: a multiple of `pack` in one of its windows, which start above 0.
struct Offer {
    uint32_t item, bid;
    double pack;
    Span windows;
};

// A linear piece of the convex envelope of a bid's cost.
struct Segment {
    double slope, width;
    uint32_t item, bid;
};

// Some suppliers that can meet a line between them, and no more than what that costs.
struct Way {
    static constexpr size_t most_items = 6;

    double cost;
    std::array<uint32_t, most_items> items;  // filled up with `nobody`

    uint8_t sides_in(const Side* sides) const {
        uint8_t joined = open;
        for (const uint32_t item : items) joined |= sides[item];
        return joined;
    }
};

enum class LineKind : uint8_t {
    linear,         // no gaps: taking the cheapest segments first is optimal
    single_source,  // each envelope is one segment that spans the demand, so the envelopes are exact too
    listed,         // its cheapest ways are listed
    rough           // it has too many ways to list, and its envelopes are only a bound
};

struct Line {
    double demand = 0, capacity = infinity;
    bool pays = false;  // some quantity has a negative cost
    // What the segments must add up to. Where supplying pays, this is the capacity, and a segment of
    // `nobody` stands for the part of it that may go unused.
    double need = 0;
    size_t least_offers = 0, most_offers = ~size_t{0};
    LineKind kind = LineKind::linear;
    Span segments;  // by rising slope
    Span offers;    // none if it is linear
    // By rising cost. The last has no items, and costs no more than any way that is left out.
    std::vector<Way> ways;
};

struct Tender {
    const BidProblem* problem = nullptr;  // whose rows on items apply as they are
    uint32_t nobody = 0;                  // the number of items
    Sides sides;                          // what holds for all solutions that matter
    // An item's fixed cost takes in what its bids cost at the least, and those then supply `standing` for
    // nothing. The windows and segments have what they cost beyond that.
    std::vector<double> fixed, standing;
    std::vector<double> least_slope;  // by bid; infinite if it has no segment
    std::vector<Line> lines;
    std::vector<Offer> offers;
    std::vector<Window> windows;
    std::vector<Segment> segments;
    std::vector<Row> rows;
    double ceiling = 0;  // some optimum costs less
    bool impossible = false;
};

// Empty if a rule ties lines together, if a supplier can be a burden to a line, or if a line's whole money
// is too large for doubles to hold.
std::optional<Tender> presolve(const BidProblem& problem, Monitor& monitor);

}  // namespace coverpack::tender
