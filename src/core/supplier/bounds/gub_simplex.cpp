#include "supplier/bounds/gub_simplex.hpp"

namespace coverpack::supplier {
namespace {

constexpr double least_pivot = 1e-9;

double tolerance(double size) { return 1e-8 + 1e-12 * std::abs(size); }

}  // namespace

double GubSimplex::dot(uint32_t column, const double* by_row) const {
    double sum = 0;
    for (const uint32_t k : columns[column].terms) sum += terms[k].weight * by_row[terms[k].index];
    return sum;
}

void GubSimplex::add_to(std::vector<double>& by_row, uint32_t column, double times) const {
    for (const uint32_t k : columns[column].terms) by_row[terms[k].index] += times * terms[k].weight;
}

bool GubSimplex::solve(double reach) {
    const size_t rows = limits.size(), count = columns.size();
    values_.assign(count + rows, 0), is_basic_.assign(count + rows, false);
    multipliers_.assign(rows, 0);
    if (inverse_.stride() < rows) inverse_ = lp::BasisInverse(padded(rows));
    inverse_.reset(std::vector<double>(rows, 1));
    keys_.assign(lines.size(), 0), shared_.assign(lines.size(), 0);
    costs_.resize(count), rates_.resize(count), basics_.resize(rows);
    for (uint32_t r = 0; r < rows; ++r)
        basics_[r] = static_cast<uint32_t>(count + r), is_basic_[count + r] = true;
    for (uint32_t line = 0; line < lines.size(); ++line) {
        if (!fill(line)) return false;
    }
    for (size_t step = 0; step < 50 + 10 * rows + 2 * lines.size(); ++step) {
        counter_.spend(3 * count + rows * rows);
        find_values();
        const Fault fault = worst_fault();
        if (fault.basic == none) return true;
        const uint32_t place = place_of(fault);
        if (place == none) {
            fill(columns[fault.basic].line);
            continue;
        }
        const uint32_t entering = ratio_test(place, fault, reach);
        if (entering == none) return false;
        if (!is_slack(fault.basic))
            values_[fault.basic] = fault.sign > 0 ? columns[fault.basic].low : columns[fault.basic].high;
        pivot(place, entering);
    }
    return false;
}

// Solves a line that has no basic column but its key: the cheapest columns first.
bool GubSimplex::fill(uint32_t line) {
    double lacking = 0;
    order_.clear();
    for (const uint32_t c : lines[line]) {
        lacking -= values_[c] = columns[c].low;
        is_basic_[c] = false;
        order_.push_back({priced_cost(c), c});
    }
    for (auto next = order_.begin(); next != order_.end(); ++next) {
        std::iter_swap(next, std::min_element(next, order_.end()));
        const uint32_t c = next->second;
        const double taken = std::min(lacking, columns[c].high - columns[c].low);
        values_[c] += taken;
        if ((lacking -= taken) > 0) continue;
        keys_[line] = c, is_basic_[c] = true;
        return taken >= 0;
    }
    return false;
}

void GubSimplex::find_values() {
    const size_t rows = limits.size();
    for (const uint32_t c : basics_) values_[c] = 0;
    scratch_ = limits;
    for (uint32_t line = 0; line < lines.size(); ++line) {
        double rest = values_[keys_[line]] = 0;
        for (const uint32_t c : lines[line]) {
            if (values_[c] != 0) rest -= values_[c], add_to(scratch_, c, -values_[c]);
        }
        values_[keys_[line]] = rest;
        add_to(scratch_, keys_[line], -rest);
    }
    for (size_t place = 0; place < rows; ++place) {
        const uint32_t c = basics_[place];
        for (size_t r = 0; r < rows; ++r) values_[c] += inverse_.row(place)[r] * scratch_[r];
        if (!is_slack(c)) values_[keys_[columns[c].line]] -= values_[c];
    }
}

GubSimplex::Fault GubSimplex::worst_fault() const {
    Fault worst;
    const auto examine = [&](uint32_t c, double low, double high, double size) {
        const double off = std::max(low - values_[c], values_[c] - high);
        if (off > std::max(worst.size, tolerance(size))) worst = {off, values_[c] < low ? 1.0 : -1.0, c};
    };
    const auto examine_column = [&](uint32_t c) {
        examine(c, columns[c].low, columns[c].high, columns[c].high - columns[c].low);
    };
    for (const uint32_t c : keys_) examine_column(c);
    for (const uint32_t c : basics_)
        is_slack(c) ? examine(c, 0, infinity, limits[c - columns.size()]) : examine_column(c);
    return worst;
}

// The place of the faulty column in the basis. A key first trades roles with another basic column of its
// line.
uint32_t GubSimplex::place_of(Fault fault) {
    const size_t rows = limits.size();
    uint32_t found =
        static_cast<uint32_t>(std::find(basics_.begin(), basics_.end(), fault.basic) - basics_.begin());
    if (found < rows) return found;
    const uint32_t line = columns[fault.basic].line;
    if (shared_[line] == 0) return none;
    for (auto place = static_cast<uint32_t>(rows); place-- > 0;) {
        if (is_slack(basics_[place]) || columns[basics_[place]].line != line) continue;
        if (found == rows)
            inverse_.scale_row(found = place, -1);
        else
            inverse_.subtract_row(found, place, 1);
    }
    std::swap(keys_[line], basics_[found]);
    return found;
}

// Moves the multipliers for as long as the bound rises, and returns the column that then enters.
uint32_t GubSimplex::ratio_test(uint32_t place, Fault fault, double reach) {
    const size_t rows = limits.size();
    direction_.assign(inverse_.row(place), inverse_.row(place) + rows);
    for (double& rate : direction_) rate *= fault.sign;
    for (uint32_t c = 0; c < columns.size(); ++c)
        costs_[c] = priced_cost(c), rates_[c] = dot(c, direction_.data());
    breakpoints_.clear();
    for (uint32_t r = 0; r < rows; ++r) {
        const auto slack = static_cast<uint32_t>(columns.size() + r);
        if (!is_basic_[slack] && direction_[r] < -least_pivot)
            breakpoints_.push_back({-multipliers_[r] / direction_[r], slack});
    }
    for (uint32_t line = 0; line < lines.size(); ++line) {
        if (const Breakpoint next = next_breakpoint(line); next.column != none) breakpoints_.push_back(next);
    }
    const auto later = [](const Breakpoint& a, const Breakpoint& b) {
        return std::pair(a.length, a.column) > std::pair(b.length, b.column);
    };
    std::make_heap(breakpoints_.begin(), breakpoints_.end(), later);
    double slope = fault.size, length = 0;
    uint32_t entering = none;
    while (!breakpoints_.empty() && entering == none) {
        std::pop_heap(breakpoints_.begin(), breakpoints_.end(), later);
        const Breakpoint reached = breakpoints_.back();
        breakpoints_.pop_back();
        length = std::max(length, reached.length);
        if (!pass(reached.column, slope)) {
            entering = reached.column;
        } else if (const Breakpoint next = next_breakpoint(columns[reached.column].line);
                   next.column != none) {
            breakpoints_.push_back(next);
            std::push_heap(breakpoints_.begin(), breakpoints_.end(), later);
        }
    }
    if (entering == none) length += reach / slope;
    for (size_t r = 0; r < rows; ++r)
        multipliers_[r] = std::max(0.0, multipliers_[r] + length * direction_[r]);
    return entering;
}

// Where the first of a line's other columns comes to tie with its key.
GubSimplex::Breakpoint GubSimplex::next_breakpoint(uint32_t line) const {
    const uint32_t key = keys_[line];
    Breakpoint first{infinity, none};
    for (const uint32_t c : lines[line]) {
        const double rate = rates_[c] - rates_[key];
        if (is_basic_[c] || columns[c].low == columns[c].high) continue;
        if (values_[c] == columns[c].low ? rate > -least_pivot : rate < least_pivot) continue;
        const double length = (costs_[key] - costs_[c]) / rate;
        if (length < first.length) first = {length, c};
    }
    return first;
}

// Trades a column against its line's key until one of them is at a bound, unless that would end the rise.
bool GubSimplex::pass(uint32_t entering, double& slope) {
    if (is_slack(entering)) return false;
    const Column& column = columns[entering];
    const uint32_t key = keys_[column.line];
    const bool rises = values_[entering] == column.low;
    const double key_bound = rises ? columns[key].low : columns[key].high, range = column.high - column.low;
    const double room = shared_[column.line] > 0 ? infinity
                        : rises                  ? values_[key] - key_bound
                                                 : key_bound - values_[key];
    const double moved = std::min(range, room), lost = moved * std::abs(rates_[entering] - rates_[key]);
    if (moved < 0 || lost >= slope - tolerance(slope)) return false;
    slope -= lost;
    values_[entering] += rises ? moved : -moved;
    values_[key] -= rises ? moved : -moved;
    if (room <= range) is_basic_[key] = false, is_basic_[entering] = true, keys_[column.line] = entering;
    return true;
}

void GubSimplex::pivot(uint32_t place, uint32_t entering) {
    const size_t rows = limits.size();
    image_.resize(rows);
    for (size_t k = 0; k < rows; ++k) {
        const double* row = inverse_.row(k);
        image_[k] = is_slack(entering) ? row[entering - columns.size()]
                                       : dot(entering, row) - dot(keys_[columns[entering].line], row);
    }
    inverse_.replace(place, image_.data());
    const uint32_t leaving = basics_[place];
    if (!is_slack(leaving)) --shared_[columns[leaving].line];
    if (is_slack(entering))
        multipliers_[entering - columns.size()] = 0;
    else
        ++shared_[columns[entering].line];
    is_basic_[leaving] = false, is_basic_[entering] = true, basics_[place] = entering;
}

}  // namespace coverpack::supplier
