#include "bids/cells.hpp"

namespace coverpack {
namespace {

bool offers_nothing(const Problem& cells, size_t cell) {
    if (cells.window_count(cell) != 1) return false;
    const Window window = cells.window(cell);
    return window.upper == 0 && window.lower == 0 && window.offset == 0;
}

bool counts_all_items(const BidProblem& problem, const Row& row) {
    if (!is_by_item(row.measure) || row.owner != Row::always || row.at_most < 0) return false;
    const Term* first = problem.terms.data() + row.terms.first;
    return row.terms.size() == problem.items.size() &&
           std::all_of(first, first + row.terms.size(), [](const Term& term) { return term.weight == 1; });
}

size_t cell_of(const BidProblem& problem, const Bid& bid) {
    return bid.item * problem.dimensions() + bid.dimension;
}

// Supplying nothing becomes a window of its own, and all the others are charged.
std::vector<Window> with_line_cost(const Window* first, const Window* last, double line_cost) {
    std::vector<Window> windows;
    for (const Window* window = first; window != last && window->lower == 0; ++window)
        if (window->upper >= 0) windows.push_back({0, 0, 0, window->offset});
    for (; first != last; ++first) {
        const Window charged{std::max(first->lower, 1.0), first->upper, first->unit,
                             first->offset + line_cost};
        if (charged.lower <= charged.upper) windows.push_back(charged);
    }
    return windows;
}

}  // namespace

BidProblem bids_of(const Problem& cells) {
    BidProblem problem;
    problem.demand.assign(cells.demand, cells.demand + cells.m);
    problem.capacity.assign(cells.capacity, cells.capacity + cells.m);
    problem.whole_money = cells.whole_money;
    size_t offers = 0;
    for (size_t cell = 0; cell < cells.n * cells.m; ++cell) offers += !offers_nothing(cells, cell);
    problem.bids.reserve(offers);
    problem.windows.reserve(cells.windows ? cells.window_start[cells.n * cells.m] : offers);
    std::vector<Term> everyone;
    for (uint32_t item = 0; item < cells.n; ++item) {
        const size_t first_bid = problem.bids.size();
        for (uint32_t j = 0; j < cells.m; ++j) {
            const size_t cell = item * cells.m + j, first = problem.windows.size();
            if (offers_nothing(cells, cell)) continue;
            for (size_t k = 0; k < cells.window_count(cell); ++k)
                problem.windows.push_back(cells.window(cell, k));
            problem.bids.push_back({item, j, 1, 0, span_from(first, problem.windows)});
        }
        problem.items.push_back({cells.fixed_cost(item), cells.required(item) ? 1.0 : 0.0,
                                 cells.excluded(item) ? 0.0 : 1.0, span_from(first_bid, problem.bids)});
        if (cells.limits_count()) everyone.push_back({item, 1});
    }
    if (cells.limits_count()) {
        problem.add_row(Measure::selected, everyone, static_cast<double>(cells.min_selected),
                        static_cast<double>(cells.max_selected));
    }
    return problem;
}

void spread_over_cells(const BidProblem& problem, Solution& solution) {
    if (solution.selected.empty()) return;
    std::vector<double> by_cell(problem.items.size() * problem.dimensions());
    for (size_t b = 0; b < problem.bids.size(); ++b)
        by_cell[cell_of(problem, problem.bids[b])] = solution.quantities[b];
    solution.quantities = std::move(by_cell);
}

void gather_by_bid(const BidProblem& problem, Solution& solution) {
    if (solution.selected.empty()) return;
    std::vector<double> by_bid(problem.bids.size());
    for (size_t b = 0; b < problem.bids.size(); ++b)
        by_bid[b] = solution.quantities[cell_of(problem, problem.bids[b])];
    solution.quantities = std::move(by_bid);
}

bool items_fit_cells(const BidProblem& problem) {
    const auto is_single = [](const Item& item) {
        return item.min_count <= item.max_count && item.max_count <= 1;
    };
    return problem.tiers.empty() && std::all_of(problem.items.begin(), problem.items.end(), is_single);
}

size_t rules_beyond_cells(const BidProblem& problem) {
    const auto is_beyond = [&](const Row& row) { return !counts_all_items(problem, row); };
    const auto has_pack = [](const Bid& bid) { return bid.pack > 1; };
    return static_cast<size_t>(std::count_if(problem.rows.begin(), problem.rows.end(), is_beyond) +
                               std::count_if(problem.bids.begin(), problem.bids.end(), has_pack));
}

CellProblem::CellProblem(const BidProblem& problem) {
    n = max_selected = problem.items.size();
    m = problem.dimensions();
    demand = problem.demand.data();
    capacity = problem.capacity.data();
    whole_money = problem.whole_money;
    for (const Item& item : problem.items) {
        fixed_.push_back(item.fixed);
        forced_.push_back(item.min_count > 0 ? 1 : item.max_count < 1 ? -1 : 0);
    }
    forced = forced_.data();
    for (const Row& row : problem.rows) {
        if (!counts_all_items(problem, row)) continue;
        min_selected = static_cast<size_t>(std::max(static_cast<double>(min_selected), row.at_least));
        max_selected = static_cast<size_t>(std::min(static_cast<double>(max_selected), row.at_most));
    }
    auto bid = problem.bids.begin();
    for (size_t cell = 0; cell < n * m; ++cell) {
        if (bid == problem.bids.end() || cell_of(problem, *bid) != cell) {
            add_cell({});
            continue;
        }
        const Window *first = problem.windows.data() + bid->windows.first,
                     *last = first + bid->windows.size();
        if (bid->line_cost > 0) {
            const std::vector<Window> charged = with_line_cost(first, last, bid->line_cost);
            add_cell(charged.data(), charged.data() + charged.size());
        } else {
            add_cell(first, last);
        }
        ++bid;
    }
    publish();
}

}  // namespace coverpack
