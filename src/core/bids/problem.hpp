#pragma once

#include <cstdint>
#include <vector>

#include "base/problem.hpp"

namespace coverpack {

// The consecutive positions first, ..., stop - 1 of some list, for use in a range-based for.
struct Span {
    uint32_t first = 0, stop = 0;

    struct Iterator {
        uint32_t at;
        uint32_t operator*() const { return at; }
        void operator++() { ++at; }
        bool operator!=(Iterator other) const { return at != other.at; }
    };
    Iterator begin() const { return {first}; }
    Iterator end() const { return {stop}; }
    uint32_t size() const { return stop - first; }
};

// The positions from `first` to the end of a list.
template <class List>
Span span_from(size_t first, const List& list) {
    return {static_cast<uint32_t>(first), static_cast<uint32_t>(list.size())};
}

// An item is taken y times, and is selected if y > 0.
struct Item {
    double fixed;                 // paid y times
    double min_count, max_count;  // only `max_count` may be infinite
    Span bids;                    // by rising dimension
};

// What one item offers in one dimension. It supplies y times a quantity in one of its windows, so a selected
// item may leave it empty only if a window starts at 0. Above a count of 1 there is a single window.
// Its spend is the value of the cheapest window that holds the quantity.
struct Bid {
    uint32_t item, dimension;
    double pack;       // the quantity is a multiple of this, which is at least 1
    double line_cost;  // paid where the quantity is above 0; not negative
    Span windows;      // by rising `lower`; they may overlap, and one with lower > upper cannot be used
};

// What a row adds up: of items, the first two; of bids, the others. A bid is a line if it supplies something.
enum class Measure : uint8_t { selected, count, lines, quantity, spend };

inline bool is_by_item(Measure measure) { return measure <= Measure::count; }

struct Term {
    uint32_t index;  // an item or a bid, at most once in a row
    double weight;   // whole, of either sign
};

// at_least <= sum of weight * measure <= at_most. The limits are whole or infinite.
struct Row {
    static constexpr uint32_t always = ~uint32_t{0};

    Measure measure;
    double at_least, at_most;
    uint32_t
        owner;  // `always`, or the item that has all the terms: the row then holds only if it is selected
    Span terms;
};

// A selected item whose spend and quantity reach both thresholds gets back amount + spend * rate /
// rate_scale. Only the best tier that it reaches counts.
struct Tier {
    uint32_t item;
    double from_spend, from_quantity, rate, amount;  // all whole
};

// A selection as a list of bids, under any rules, so that its size follows the bids and not the cells.
// Numbers are on their grids as in `Problem`, and all values are costs. Its solutions have a quantity for
// each bid.
struct BidProblem {
    std::vector<Item> items;
    std::vector<Bid> bids;  // by item
    std::vector<Window> windows;
    std::vector<double> demand, capacity;  // 0 and infinite where there is none
    bool whole_money = true;               // always so beside tiers, or rows on spend

    std::vector<Row> rows;
    std::vector<Term> terms;

    std::vector<Tier> tiers;        // by item
    double rate_scale = 1;          // divides every window's unit and offset, so that rebates are whole
    std::vector<double> step_size;  // beside tiers: what a step of each dimension adds to an item's quantity

    size_t dimensions() const { return demand.size(); }

    void add_row(Measure measure, const std::vector<Term>& added, double at_least, double at_most,
                 uint32_t owner = Row::always) {
        const size_t first = terms.size();
        terms.insert(terms.end(), added.begin(), added.end());
        rows.push_back({measure, at_least, at_most, owner, span_from(first, terms)});
    }
};

// Every solution's cost is a multiple of this; 0 when money is not whole.
double cost_step(const BidProblem& problem);

}  // namespace coverpack
