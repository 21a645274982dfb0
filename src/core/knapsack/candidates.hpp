// Reduced-cost fixing (Dembo and Hammer, 1980): an item whose switch costs more to flip than the allowance
// keeps it. The others are the candidates, from which each core is drawn.
#pragma once

#include "knapsack/relaxation.hpp"

namespace coverpack::knapsack {

// An item whose switch may still flip. A solution that flips it costs at least the bound plus `penalty`.
struct Candidate {
    size_t item;
    double penalty;
};

// The items with the least penalties: up to `count` that are on, and as many that are off.
std::vector<size_t> nearest_items(const Problem& problem, const GreedyRelaxation& relaxation, size_t count,
                                  WorkCounter& effort);

// The items whose penalties are within the allowance, in order.
std::vector<Candidate> list_candidates(const Problem& problem, const GreedyRelaxation& relaxation,
                                       double allowance, WorkCounter& effort);

void drop_beyond(std::vector<Candidate>& candidates, double allowance);

// The nearest items often have much the same size. Where all are rigid, this adds the item that best makes up
// the missing quantity, and the one that best makes room for the first: Pisinger's greedy steps forward and
// back.
void add_best_fits(const Problem& problem, const GreedyRelaxation& relaxation, std::vector<size_t>& items,
                   WorkCounter& effort);

std::vector<size_t> items_of(const std::vector<Candidate>& candidates);

struct CoreItems {
    std::vector<size_t> items;
    double least_left_out;  // penalty; infinite if all candidates were chosen
};

// Of the candidates that are on, and of those that are off, the `count` best and a spread of the others.
CoreItems choose_core(const std::vector<Candidate>& candidates, const GreedyRelaxation& relaxation,
                      size_t count, WorkCounter& effort);

}  // namespace coverpack::knapsack
