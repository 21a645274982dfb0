// The methods and thresholds of all searches. To add one, add its line here: the bindings, the statistics
// and `coverpack._engine.settings.override` follow. Keep this out of widely included headers.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

// clang-format off
#define COVERPACK_METHODS(METHOD) \
    METHOD(presolve) \
    METHOD(slack_rules) \
    METHOD(window_choices) \
    METHOD(relaxation) \
    METHOD(branch_and_bound) \
    /* general */ \
    METHOD(integer_program) \
    METHOD(copies) \
    METHOD(box_join) \
    METHOD(residue_join) \
    METHOD(clique_bound) \
    METHOD(quota_prices) \
    /* tender */ \
    METHOD(line_decomposition) \
    METHOD(way_lists) \
    METHOD(exact_lines) \
    METHOD(local_search) \
    /* supplier */ \
    METHOD(supplier_decomposition) \
    METHOD(allocation) \
    /* knapsack */ \
    METHOD(dynamic_programming) \
    METHOD(sampling) \
    METHOD(completion_bound) \
    METHOD(count_bound) \
    METHOD(giant_branching) \
    METHOD(coarse_states) \
    /* selection */ \
    METHOD(all_or_nothing) \
    METHOD(diving) \
    METHOD(dominance) \
    METHOD(reduced_cost_fixing) \
    METHOD(decomposition) \
    METHOD(count_split) \
    METHOD(probing) \
    METHOD(meet_in_middle) \
    METHOD(tabu_search) \
    /* assignment */ \
    METHOD(repair) \
    METHOD(separate_dimensions) \
    METHOD(surrogate_relaxation) \
    METHOD(surrogate_packing) \
    METHOD(branch_and_price) \
    METHOD(borrowed_costs) \
    METHOD(bundle_method) \
    METHOD(coarse_tables) \
    METHOD(neighbourhood_search) \
    METHOD(node_sharing)

#define COVERPACK_THRESHOLDS(THRESHOLD) \
    /* general; work is in nanoseconds or so */ \
    THRESHOLD(first_dive, 100000) /* small problems end within it, by one tree */ \
    THRESHOLD(work_before_helpers, 3000000) /* dives, neighbourhoods and the clique search */ \
    THRESHOLD(tree_turn, 1000000) /* what a tree does before it shares its solutions and branches */ \
    /* tender; work is in segments and ways looked at */ \
    THRESHOLD(fewest_lines, 4) \
    THRESHOLD(first_ways, 24) /* listed for a line at first */ \
    THRESHOLD(most_ways, 6000) \
    THRESHOLD(work_before_plunge_threads, 1000000) \
    /* supplier; work is in units of a few nanoseconds */ \
    THRESHOLD(supplier_turn, 3'000'000) /* before more threads join, and between their meetings; at least 1 */ \
    THRESHOLD(supplier_states, 200) /* that a supplier's knapsack keeps; at least 1 */ \
    /* selection; work is in nodes */ \
    THRESHOLD(easy_work, 4000) /* most problems end within it, by branch and bound alone */ \
    THRESHOLD(work_before_probing, 10000) \
    THRESHOLD(work_before_tabu_search, 20000) \
    THRESHOLD(work_worth_a_restart, 30000) /* with the split by count */ \
    THRESHOLD(work_worth_threads, 10000) \
    THRESHOLD(work_a_subtree, 2000) /* before what is left of it is handed back */ \
    THRESHOLD(first_core_items, 8) /* beyond one a dimension */ \
    THRESHOLD(price_sample_ratio, 8) \
    THRESHOLD(cells_worth_a_dive, 2000) \
    THRESHOLD(many_dimensions, 100) /* above which all or nothing is tried first */ \
    THRESHOLD(steps_a_tabu_walk, 1000) \
    /* assignment; work is in units of a few nanoseconds */ \
    THRESHOLD(most_simplex_rows, 4096) \
    THRESHOLD(sampled_items_a_row, 40) /* at least, in a sample for the simplex */ \
    THRESHOLD(first_turn, 100'000) /* of work, for each method that takes turns */ \
    THRESHOLD(first_probe_cells, 4) /* that it leaves open, for each dimension; at least 1 */ \
    THRESHOLD(bundle_steps, 6) /* between two looks for cells to fix; at least 1 */ \
    THRESHOLD(root_bundle_steps, 15) \
    THRESHOLD(exact_table_width, 4096) /* a table with wider rows may be made coarse */ \
    THRESHOLD(coarse_table_width, 256) /* though no narrower than this */ \
    THRESHOLD(most_table_width, 8192) \
    THRESHOLD(neighbourhood_work, 2'000'000) /* at most, on one neighbourhood */ \
    THRESHOLD(solitary_work, 2'000'000) /* before more threads join the neighbourhood search */ \
    THRESHOLD(meeting_work, 1'000'000) /* between two exchanges of nodes and solutions */ \
    /* knapsack */ \
    THRESHOLD(sampled_from, 400) /* items */ \
    THRESHOLD(first_core, 6) /* items that are on, and as many that are off; at least 1 */ \
    THRESHOLD(probed_pivots, 8) /* a core with more tries only the likeliest, unless it is the last */
// clang-format on

namespace coverpack {

#define COVERPACK_ENUMERATOR(name) name,
enum class Method : uint8_t { COVERPACK_METHODS(COVERPACK_ENUMERATOR) none };
#undef COVERPACK_ENUMERATOR
inline constexpr size_t method_count = static_cast<size_t>(Method::none);

// A forced method runs wherever it is valid, however small the problem. No mode changes the optimum.
enum class Mode : uint8_t { automatic, forced, off };

// Fixed for the length of a run. Users get the defaults; tests and benchmarks change them.
struct Settings {
#define COVERPACK_FIELD(name, value) size_t name = value;
    COVERPACK_THRESHOLDS(COVERPACK_FIELD)
#undef COVERPACK_FIELD
    std::array<Mode, method_count> modes{};

    bool forces(Method method) const { return modes[static_cast<size_t>(method)] == Mode::forced; }
    bool allows(Method method) const { return modes[static_cast<size_t>(method)] != Mode::off; }
    // Whether to run a method, given whether the search's own rule calls for it.
    bool wants(Method method, bool is_due) const { return is_due ? allows(method) : forces(method); }
};

}  // namespace coverpack
