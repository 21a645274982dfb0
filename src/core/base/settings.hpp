// The methods and thresholds of all searches. To add one, add its line here: the bindings, the statistics
// and `coverpack._engine.settings.override` follow. Include this from .cpp files only, so that few recompile.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

// clang-format off
#define COVERPACK_METHODS(METHOD) \
    METHOD(presolve) \
    METHOD(relaxation) \
    METHOD(branch_and_bound) \
    /* general */ \
    METHOD(integer_program) \
    METHOD(copies) \
    METHOD(cuts) \
    METHOD(enumeration) \
    METHOD(clique_bound) \
    /* knapsack */ \
    METHOD(dynamic_programming) \
    /* selection */ \
    METHOD(probing) \
    /* assignment */

#define COVERPACK_THRESHOLDS(THRESHOLD) \
    /* general; work is in nanoseconds or so */ \
    THRESHOLD(first_dive, 100000) /* small problems end within it, by one tree */ \
    THRESHOLD(tree_turn, 1000000) /* what a tree does before it shares its solutions and branches */ \
    /* selection; work is in nodes */ \
    THRESHOLD(easy_work, 4000) /* most problems end within it, by branch and bound alone */ \
    /* assignment */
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
