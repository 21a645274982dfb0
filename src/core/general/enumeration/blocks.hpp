// The choices that a core leaves, as independent blocks with a few options each.
//
// At the simplex's prices, a point costs the bound, plus each column's reduced cost times its distance from
// the end that this favours, plus each row's price times its slack. No term is negative, so the terms of a
// point that matters add up to at most the room. A block is a set of columns that small logical rows tie
// together, such as a class of which one is chosen. Its options are its ways to meet those rows.
#pragma once

#include <optional>

#include "general/lp/simplex.hpp"

namespace coverpack::general {

struct Option {
    double cost;  // its terms, less those of the block's first option
    Span moves;
};

struct Blocks {
    std::vector<double> origin;  // by column: the favoured end, from which the moves count
    std::vector<Element> moves;
    std::vector<Option> options;
    std::vector<uint32_t> first_of;  // by option, the first of its block
    std::vector<Span> blocks;        // their options by rising cost; the blocks by the cost of their second
    std::vector<uint8_t> is_local;   // by row: every option meets it
    std::vector<double> start;       // the point that takes the first option of each block
    double spent = 0;                // at most the terms of `start`; infinite if a block has no option

    // Adds a block of the options from `first` on. One with a single option only changes `start`.
    void close_block(size_t first);
    // Adds a block for a column that can take up to `steps` steps in one direction. False if those are many.
    bool add_ladder(uint32_t column, double direction, double steps, double cost_a_step, double room);
    void sort();

    // Calls visit(column, change) for what takes a point from the first option of a block to another.
    template <class Visit>
    void for_each_change(uint32_t option, Visit visit) const {
        for (const uint32_t k : options[first_of[option]].moves) visit(moves[k].index, -moves[k].value);
        for (const uint32_t k : options[option].moves) visit(moves[k].index, moves[k].value);
    }
    void apply(uint32_t option, std::vector<double>& point) const {
        for_each_change(option, [&](uint32_t j, double change) { point[j] += change; });
    }
};

// Blocks without any columns yet.
Blocks start_blocks(const Matrix& matrix, const Simplex& simplex);

// The blocks of all columns. Nothing if one of them has too many options.
std::optional<Blocks> list_blocks(const Matrix& matrix, const Simplex& simplex, WorkCounter& work);

}  // namespace coverpack::general
