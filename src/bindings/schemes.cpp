// The inner loops of coverpack.approximation.
#include <optional>

#include "lp/fill.hpp"
#include "run.hpp"
#include "schemes/pareto.hpp"
#include "schemes/relaxation.hpp"
#include "schemes/uniform.hpp"

namespace coverpack::bindings {

namespace {

template <class Work>
auto watched(nb::handle tick, Work work, double time_limit = infinity) {
    std::optional<std::invoke_result_t<Work, Monitor&>> outcome;
    watch(tick, time_limit, [&](Monitor& monitor) { outcome.emplace(work(monitor)); });
    return std::move(*outcome);
}

void bind_rounding(nb::module_& module) {
    module.def("fill", [](const HeldProblem& problem, Array<bool> selected) {
        if (selected.size() != problem.switches()) throw std::invalid_argument("an array has the wrong size");
        return to_array<double>(lp::fill(problem, reinterpret_cast<const uint8_t*>(selected.data())));
    });
    module.def("relax", [](const HeldProblem& problem, Array<int8_t> decided, Array<double> prices,
                           double gap, double time_limit, nb::callable tick) {
        if (decided.size() != problem.switches() || prices.size() != problem.m)
            throw std::invalid_argument("an array has the wrong size");
        auto found = watched(
            tick,
            [&](Monitor& monitor) {
                return schemes::relax(problem, decided.data(), prices.data(), gap, monitor);
            },
            time_limit);
        return nb::make_tuple(found.bound, to_array<double>(found.prices), to_array<double>(found.shares),
                              to_array<double>(found.flipped));
    });
}

void bind_pareto_list(nb::module_& module) {
    using schemes::ParetoList;
    nb::class_<ParetoList>(module, "ParetoList")
        .def("__init__",
             [](ParetoList* self, int64_t needed, nb::int_ ceiling, size_t memory_limit) {
                 new (self) ParetoList(needed, from_int(ceiling), memory_limit);
             })
        .def("trim", &ParetoList::trim)
        .def("reaches", [](const ParetoList& list, nb::int_ cost,
                           int64_t weight) { return list.reaches({from_int(cost), weight}); })
        .def("extended",
             [](const ParetoList& list, nb::int_ cost, int64_t weight, nb::callable tick) {
                 const schemes::State item{from_int(cost), weight};
                 return watched(tick, [&](Monitor& monitor) { return list.extended(item, monitor); });
             })
        .def("sweep",
             [](const ParetoList& list, const ParetoList& other, int64_t least, int64_t most, nb::int_ unit,
                nb::callable tick) -> nb::object {
                 const schemes::Pivot pivot{least, most, from_int(unit)};
                 const auto match =
                     watched(tick, [&](Monitor& monitor) { return list.sweep(other, pivot, monitor); });
                 if (!match) return nb::none();
                 const auto pair = [](schemes::State state) {
                     return nb::make_tuple(to_int(state.cost), int64_t{state.weight});
                 };
                 return nb::make_tuple(to_int(match->cost), pair(match->first), pair(match->second));
             });
}

void bind_uniform_split(nb::module_& module) {
    module.def("split_uniform", [](Array<double> fixed, Array<double> unit, int64_t lower, int64_t upper,
                                   nb::int_ ceiling, size_t at_lower, size_t at_upper, int64_t quantity,
                                   nb::int_ cutoff, nb::callable tick) {
        const size_t n = fixed.size();
        if (unit.size() != n || at_lower + at_upper >= n) throw std::invalid_argument("too few items");
        const schemes::UniformItems items{n, fixed.data(), unit.data(), lower, upper, from_int(ceiling)};
        auto split = watched(tick, [&, cutoff = from_int(cutoff)](Monitor& monitor) {
            return schemes::split_uniform(items, at_lower, at_upper, quantity, cutoff, monitor);
        });
        return nb::make_tuple(to_int(split.cost_at_lower), to_int(split.cost_at_upper),
                              to_array<bool>(split.selected));
    });
}

}  // namespace

void bind_schemes(nb::module_& module) {
    bind_rounding(module);
    bind_pareto_list(module);
    bind_uniform_split(module);
}

}  // namespace coverpack::bindings
