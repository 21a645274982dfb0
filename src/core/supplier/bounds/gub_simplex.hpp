// A dual simplex method for linear programmes in which each column lies in one line, with a coefficient of 1,
// and in a few side rows (generalised upper bounds: Dantzig and Van Slyke). Each line has one basic column,
// its key, so the basis that is inverted is only as large as the side rows. A step passes every breakpoint at
// which a line just moves to another of its columns. The result only steers.
#pragma once

#include <vector>

#include "base/work_counter.hpp"
#include "lp/basis_inverse.hpp"
#include "supplier/model.hpp"

namespace coverpack::supplier {

class GubSimplex {
  public:
    struct Column {
        double cost, low, high;  // all finite
        uint32_t line;
        Span terms;  // in the side rows
    };

    explicit GubSimplex(WorkCounter& counter) : counter_(counter) {}

    // The columns of each line add up to 0, and each side row is at most its limit.
    std::vector<Column> columns;  // by line
    std::vector<Span> lines;
    std::vector<Term> terms;
    std::vector<double> limits;

    // False if it finds no optimum. Where there is no solution, the multipliers are then such that the
    // Lagrangian bound has risen by `reach`.
    bool solve(double reach);
    const std::vector<double>& values() const { return values_; }
    const std::vector<double>& multipliers() const { return multipliers_; }
    // With the side rows priced.
    double priced_cost(uint32_t column) const {
        return columns[column].cost + dot(column, multipliers_.data());
    }

  private:
    struct Breakpoint {
        double length;
        uint32_t column;
    };
    struct Fault {
        double size = 0, sign = 0;  // the sign is 1 if the value is too low
        uint32_t basic = none;
    };

    // The slack of side row r counts as column columns.size() + r.
    bool is_slack(uint32_t column) const { return column >= columns.size(); }
    double dot(uint32_t column, const double* by_row) const;
    void add_to(std::vector<double>& by_row, uint32_t column, double times) const;

    bool fill(uint32_t line);
    void find_values();
    Fault worst_fault() const;
    uint32_t place_of(Fault fault);
    uint32_t ratio_test(uint32_t place, Fault fault, double reach);
    Breakpoint next_breakpoint(uint32_t line) const;
    bool pass(uint32_t entering, double& slope);
    void pivot(uint32_t place, uint32_t entering);

    WorkCounter& counter_;
    lp::BasisInverse inverse_{0};
    std::vector<double> values_, multipliers_, direction_, scratch_, image_;
    std::vector<double> costs_, rates_;  // of each column at the start of a step, and their change along it
    std::vector<uint32_t> keys_, basics_, shared_;  // the last: each line's basic columns beside its key
    std::vector<uint8_t> is_basic_;
    std::vector<Breakpoint> breakpoints_;
    std::vector<std::pair<double, uint32_t>> order_;
};

}  // namespace coverpack::supplier
