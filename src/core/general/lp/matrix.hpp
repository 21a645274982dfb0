#pragma once

#include "base/pack.hpp"
#include "general/program/lists.hpp"
#include "general/program/program.hpp"

namespace coverpack::general {

struct Element {
    uint32_t index;
    double value;
};

// A program in doubles, laid out for the simplex. Arrays by column are padded to pairs of packs with zeros.
struct Matrix {
    // `play` is how far the costs of a point may be perturbed in all, against cycling.
    Matrix(Program exact, double play);

    // The row as a full array if it has many entries, otherwise null.
    const double* dense_row(size_t row) const {
        return dense_start[row] == ~size_t{0} ? nullptr : &dense[dense_start[row]];
    }

    Program program;
    size_t n, m, padded_n;
    Lists<Element> rows, columns;
    Lists<uint32_t> children;
    Lists<uint32_t> logical_rows;          // by column
    std::vector<uint32_t> parent, linked;  // by column; and the columns that have one
    std::vector<double> cost;              // perturbed
    std::vector<double> largest;           // by column: the most that a unit does to a row
    std::vector<double> at_least, at_most;
    std::vector<double> typical;      // by row: what one column does to it, to compare rows by
    std::vector<double> row_size;     // by row: at least the sum of the sizes of its terms and its limit
    std::vector<uint8_t> is_logical;  // by row: it has only decisions, with coefficients of 1 and -1
    std::vector<double> dense;
    std::vector<size_t> dense_start;
    double cost_size = 0;     // likewise for the cost
    double perturbation = 0;  // no point's cost is off by more

  private:
    void take_costs(double play);
    void take_row(size_t row);
};

}  // namespace coverpack::general
