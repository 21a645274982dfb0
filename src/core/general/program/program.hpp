// An integer linear program with exact data: the form in which the general search sees any mixture of rules.
#pragma once

#include <vector>

#include "bids/problem.hpp"

namespace coverpack::general {

inline constexpr uint32_t none = ~uint32_t{0};

// Stands for a missing side of a constraint. No sum of a program comes near it.
inline constexpr Int128 endless = Int128{1} << 125;

// A whole variable between finite bounds. One with a parent is also at most `width` times the parent, and
// its bounds are then 0 and `width` times the parent's upper bound. A parent has no parent itself.
struct Column {
    Money cost;
    double lower = 0, upper = 0;
    bool is_quantity = false;  // otherwise a decision, which is branched on first
    uint32_t parent = none;    // an earlier column
    double width = 0;
    uint32_t origin = 0;  // its place in the first program, from which all others are reduced
};

struct Entry {
    uint32_t column;
    Int128 value;
};

struct Constraint {
    Int128 at_least, at_most;
    Span entries;  // a column occurs at most once
};

struct Box {
    std::vector<double> lower, upper;
    std::vector<uint32_t> filled{};  // children that must be their width times their parent
};

// A filled child that has become part of its parent. Both are columns of the first program.
struct Follower {
    uint32_t child, parent;
    double width;
};

struct Program {
    std::vector<Column> columns;
    std::vector<Constraint> rows;
    std::vector<Entry> entries;
    Money settled;               // the cost of `base`
    std::vector<double> base{};  // by column of the first program: its value where all columns here are 0
    std::vector<Follower> followers{};

    void add_row(const std::vector<Entry>& added, Int128 at_least, Int128 at_most) {
        const size_t first = entries.size();
        entries.insert(entries.end(), added.begin(), added.end());
        rows.push_back({at_least, at_most, span_from(first, entries)});
    }

    Box box() const {
        Box box;
        box.lower.reserve(columns.size()), box.upper.reserve(columns.size());
        for (const Column& column : columns)
            box.lower.push_back(column.lower), box.upper.push_back(column.upper);
        return box;
    }

    // A point of this program as one of the first.
    std::vector<double> expand(const std::vector<double>& values) const {
        std::vector<double> expanded = base;
        for (size_t j = 0; j < columns.size(); ++j) expanded[columns[j].origin] += values[j];
        for (const auto& [child, parent, width] : followers) expanded[child] = width * expanded[parent];
        return expanded;
    }
};

// The count is whole, of either sign.
inline Money times(const Money& money, double count) {
    Money product(money.whole_part() * whole(count));
    if (money.rest() != 0) product.add(money.rest(), count);
    return product;
}

inline Money operator+(Money left, const Money& right) { return left += right; }
inline Money operator-(const Money& left, const Money& right) { return left + times(right, -1); }

inline bool is_short(Int128 value) { return value == static_cast<int64_t>(value); }
inline Int128 magnitude(Int128 value) { return value < 0 ? -value : value; }

// The nearest double. Most numbers are short, and then this and the divisions below are much quicker.
inline double nearest(Int128 value) {
    return is_short(value) ? static_cast<double>(static_cast<int64_t>(value)) : static_cast<double>(value);
}

inline double nearest(const Money& money) {
    return money.rest() == 0 ? nearest(money.whole_part()) : money.nearest();
}

// The divisor is positive.
inline Int128 floor_divide(Int128 value, Int128 divisor) {
    if (divisor == 1) return value;
    const Int128 quotient = is_short(value) && is_short(divisor)
                                ? static_cast<int64_t>(value) / static_cast<int64_t>(divisor)
                                : value / divisor;
    return quotient - (quotient * divisor > value);
}

inline Int128 ceil_divide(Int128 value, Int128 divisor) { return -floor_divide(-value, divisor); }

}  // namespace coverpack::general
