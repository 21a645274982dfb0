// A tender as the search by supplier sees it: rows that are priced, and suppliers that keep their own rules.
#pragma once

#include <optional>
#include <vector>

#include "base/pack.hpp"
#include "bids/problem.hpp"

namespace coverpack::supplier {

inline constexpr uint32_t none = ~uint32_t{0};

// Up to this size, sums of whole numbers are exact, and so is rounding the quotient of two.
inline constexpr double largest_sum = 0x1p50;

// Branching on a range of more steps than this is slow, and a linear programme does better.
inline constexpr double long_range = 8;

struct Interval {
    double low, high;

    static Interval empty() { return {infinity, -infinity}; }
    static Interval between(double a, double b) { return {std::min(a, b), std::max(a, b)}; }
    bool is_empty() const { return low > high; }
    Interval cut_to(Interval other) const { return {std::max(low, other.low), std::min(high, other.high)}; }
    void widen(Interval other) { low = std::min(low, other.low), high = std::max(high, other.high); }
};

struct Affine {
    double base = 0, slope = 0;

    double at(double steps) const { return base + slope * steps; }
    // The size of the terms that make up any value up to there, for rounding margins.
    double size(double steps) const { return std::abs(base) + std::abs(slope) * steps; }
};

// A run of an offer's steps over which everything is linear. At 0 steps all of it is 0.
struct Piece {
    double from, to;
    Affine spend;
    Affine credit;  // what counts towards the line: the quantity, cut to the demand where that is valid
    Affine halves;  // 1 for a part of the demand and 2 for all of it, if the line has a row for that
    Affine used;    // 1 if it supplies something; left at 0 where nothing depends on that
};

// A bid, whose quantity is a whole number of steps of `pack`.
struct Offer {
    uint32_t supplier, line;
    double pack, line_cost;
    Span pieces;  // rising and disjoint
};

// A rule of one supplier: the loads of its offers add up to at most the limit. All of these are whole.
struct Rule {
    Measure measure;
    double limit;
    uint32_t first_offer;
    std::vector<double> weights;            // one for each of the supplier's offers
    bool rewards = false, burdens = false;  // whether some load may be negative, or positive
    double common_weight = 0;               // if all are the same
    double size = 0;                        // of the limit and the largest loads together

    Affine load(uint32_t index, const Offer& offer, const Piece& piece) const {
        const double weight = weights[index - first_offer];
        if (measure == Measure::quantity) return {0, weight * offer.pack};
        const Affine& measured = measure == Measure::spend ? piece.spend : piece.used;
        return {weight * measured.base, weight * measured.slope};
    }
};

// The terms on which a supplier is used: its list prices, or a tier of its rebates.
struct Deal {
    double fixed;                 // less the tier's amount
    double factor;                // the part of the spend that is paid
    std::vector<uint32_t> rules;  // the supplier's own, and the tier's thresholds
    size_t first_multiplier = 0;  // each of them has one in each deal
};

// A set of one supplier's deals, with a bit for each. The first stands for leaving the supplier out.
using Deals = uint64_t;
inline constexpr Deals closed = 1;

// Calls visit(deal) for each deal of a set that uses the supplier.
template <class Visit>
void for_each_deal(Deals deals, Visit visit) {
    for_each_bit(deals & ~closed, [&](size_t deal) { visit(static_cast<uint32_t>(deal)); });
}

struct Supplier {
    Span offers, rules;
    std::vector<Deal> deals;  // the first is empty
    Deals allowed = 0;
    bool has_several_rules = false;  // in one deal
    bool has_minimums = false;       // if it is selected, some offer must be above 0
    std::vector<Term> rows;          // the rows on selected items that count it
};

// least <= total <= most. The first rows are the lines, which add up credits. The others add up
// suppliers or halves.
struct Limits {
    double least, most;
};

struct Model {
    const BidProblem* problem;
    std::vector<Supplier> suppliers;
    std::vector<Offer> offers;  // one for each bid
    std::vector<Piece> pieces;
    std::vector<Rule> rules;
    std::vector<Limits> rows;
    // A line needs one bid for all its demand, or two for parts: two halves. Where bids are lumpy the credits
    // do not say so, and the line has a second row. For the others, this is `none`.
    std::vector<uint32_t> halves_rows;
    size_t multipliers = 0;
    double ceiling = 0;  // no solution's cost is larger in size

    size_t lines() const { return problem->dimensions(); }

    // The first of an offer's pieces that ends at or after the steps.
    const Piece& piece_at(const Offer& offer, double steps) const {
        const Piece* piece = &pieces[offer.pieces.first];
        while (piece->to < steps) ++piece;
        return *piece;
    }
};

// For a presolved problem that `applies` takes. There is none if a row or a rule could pass `largest_sum`.
std::optional<Model> model_of(const BidProblem& problem);

}  // namespace coverpack::supplier
