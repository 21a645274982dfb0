// The only file that knows both Python and the core. Its types are in coverpack/_core.pyi.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <exception>
#include <stdexcept>
#include <utility>
#include <vector>

#include "check.hpp"
#include "engine.hpp"
#include "scan.hpp"
#include "schemes/fill.hpp"
#include "schemes/pareto.hpp"
#include "schemes/relaxation.hpp"
#include "schemes/uniform.hpp"

namespace nb = nanobind;
using namespace coverpack;

namespace {

template <class T>
using Array = nb::ndarray<const T, nb::c_contig, nb::device::cpu>;

// A problem with the arrays that it points into.
struct HeldProblem : Problem {
    std::vector<nb::ndarray<nb::ro>> arrays;

    template <class T>
    const T* hold(const Array<T>& array, size_t size) {
        if (array.size() != size) throw std::invalid_argument("an array has the wrong size");
        arrays.emplace_back(array);
        return array.data();
    }
};

template <class Element, class T>
nb::object to_array(std::vector<T>&& values) {
    auto* owned = new std::vector<T>(std::move(values));
    nb::capsule owner(owned, [](void* held) noexcept { delete static_cast<std::vector<T>*>(held); });
    return nb::ndarray<nb::numpy, Element>(owned->data(), {owned->size()}, owner).cast();
}

nb::object to_int(Int128 amount) {
    if (amount == static_cast<int64_t>(amount)) return nb::int_(static_cast<int64_t>(amount));
    return (nb::int_(static_cast<int64_t>(amount >> 64)) << nb::int_(64)) +
           nb::int_(static_cast<uint64_t>(amount));
}

Int128 from_int(const nb::int_& amount) {
    if (int64_t small = 0; nb::try_cast(amount, small)) return small;
    const Int128 high = nb::cast<int64_t>(amount >> nb::int_(64));
    return high * (Int128{1} << 64) + PyLong_AsUnsignedLongLongMask(amount.ptr());
}

nb::object to_number(const Money& money) {
    return money.rest() != 0 ? nb::float_(money.nearest()) : to_int(money.whole_part());
}

nb::object to_name(Stop stop) {
    if (stop == Stop::none) return nb::none();
    return nb::str(stop == Stop::time_limit     ? "time_limit"
                   : stop == Stop::memory_limit ? "memory_limit"
                                                : "interrupt");
}

nb::tuple run(const HeldProblem& problem, double gap, double time_limit, size_t memory_limit, size_t threads,
              nb::handle progress) {
    Incumbent incumbent(problem, gap);
    nb::object raised = nb::none();
    Monitor monitor(time_limit, memory_limit, threads, [&] {
        nb::gil_scoped_acquire gil;
        try {
            if (PyErr_CheckSignals() != 0) throw nb::python_error();
            if (!progress.is_none())
                progress(incumbent.found() ? to_number(incumbent.cost()) : nb::none(), incumbent.bound());
        } catch (nb::python_error& error) {
            raised = nb::borrow(error.value());
        }
        return raised.is_none();
    });
    {
        nb::gil_scoped_release released;
        solve(problem, incumbent, monitor);
    }
    nb::object selected = nb::none(), quantities = nb::none();
    if (incumbent.found()) {
        selected = to_array<bool>(std::move(incumbent.solution().selected));
        quantities = to_array<double>(std::move(incumbent.solution().quantities));
    }
    const Stop stop = incumbent.closed() ? Stop::none : monitor.stopped_by();
    return nb::make_tuple(selected, quantities, incumbent.bound(), incumbent.optimal(), to_name(stop),
                          raised);
}

void bind_problem(nb::module_& module) {
    nb::class_<HeldProblem>(module, "Problem")
        .def("__init__",
             [](HeldProblem* self, Array<double> lower, Array<double> upper, Array<double> unit,
                Array<double> fixed, Array<double> demand, Array<double> capacity, bool maximise,
                bool whole_money) {
                 if (upper.ndim() != 2) throw std::invalid_argument("upper must be a matrix");
                 HeldProblem p;
                 p.n = p.max_selected = upper.shape(0);
                 p.m = upper.shape(1);
                 p.arrays.reserve(8);
                 p.lower = p.hold(lower, p.n * p.m);
                 p.upper = p.hold(upper, p.n * p.m);
                 p.unit = p.hold(unit, p.n * p.m);
                 p.fixed = p.hold(fixed, fixed.ndim() == 2 ? p.n * p.m : p.n);
                 p.demand = p.hold(demand, p.m);
                 p.capacity = p.hold(capacity, p.m);
                 p.sign = maximise ? -1 : 1;
                 p.whole_money = whole_money;
                 new (self) HeldProblem(std::move(p));
             })
        .def("limit_selected",
             [](HeldProblem& p, size_t least, size_t most) { p.min_selected = least, p.max_selected = most; })
        .def("force", [](HeldProblem& p, Array<int8_t> forced) { p.forced = p.hold(forced, p.n); })
        .def("set_windows",
             [](HeldProblem& p, Array<int64_t> start, Array<double> windows) {
                 p.window_start = p.hold(start, p.n * p.m + 1);
                 p.windows = reinterpret_cast<const Window*>(p.hold(windows, 4 * p.window_start[p.n * p.m]));
             })
        .def("limit_per_item", [](HeldProblem& p, Array<int64_t> least, Array<int64_t> most) {
            p.min_per_item = p.hold(least, p.n);
            p.max_per_item = p.hold(most, p.n);
        });
}

// Runs work(monitor) without the GIL. Its heartbeat calls `tick`, and what that raises ends the work.
template <class Work>
auto watched(nb::handle tick, Work work, double time_limit = infinity) {
    std::exception_ptr raised;
    Monitor monitor(time_limit, 0, 1, [&] {
        nb::gil_scoped_acquire gil;
        try {
            if (PyErr_CheckSignals() != 0) throw nb::python_error();
            tick();
        } catch (nb::python_error&) {
            raised = std::current_exception();
        }
        return !raised;
    });
    auto outcome = [&] {
        nb::gil_scoped_release released;
        return work(monitor);
    }();
    if (raised) std::rethrow_exception(raised);
    return outcome;
}

void bind_rounding(nb::module_& module) {
    module.def("fill", [](const HeldProblem& problem, Array<bool> selected) {
        if (selected.size() != problem.switches()) throw std::invalid_argument("an array has the wrong size");
        return to_array<double>(schemes::fill(problem, reinterpret_cast<const uint8_t*>(selected.data())));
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
        return nb::make_tuple(found.bound, to_array<double>(std::move(found.prices)),
                              to_array<double>(std::move(found.shares)),
                              to_array<double>(std::move(found.flipped)));
    });
}

void bind_pareto_list(nb::module_& module) {
    using schemes::ParetoList;
    nb::class_<ParetoList>(module, "ParetoList")
        .def("__init__",
             [](ParetoList* self, int64_t needed, nb::int_ ceiling, size_t memory_limit) {
                 new (self) ParetoList(needed, from_int(ceiling), memory_limit);
             })
        .def("__len__", &ParetoList::size)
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
    using schemes::UniformSplit;
    nb::class_<UniformSplit>(module, "UniformSplit")
        .def(
            "__init__",
            [](UniformSplit* self, Array<double> fixed, Array<double> unit, int64_t lower, int64_t upper,
               nb::int_ ceiling, size_t at_lower, size_t at_upper, nb::callable tick) {
                const size_t n = fixed.size();
                if (unit.size() != n || at_lower + at_upper >= n)
                    throw std::invalid_argument("too few items");
                const schemes::UniformItems items{n,     fixed.data(), unit.data(),
                                                  lower, upper,        from_int(ceiling)};
                new (self) UniformSplit(watched(tick, [&](Monitor& monitor) {
                    return UniformSplit(items, at_lower, at_upper, monitor);
                }));
            },
            nb::keep_alive<1, 2>(), nb::keep_alive<1, 3>(), nb::arg().noconvert(), nb::arg().noconvert(),
            nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg())
        .def("cost", [](const UniformSplit& split, int64_t quantity) { return to_int(split.cost(quantity)); })
        .def("selected", [](const UniformSplit& split, int64_t quantity) {
            return to_array<bool>(split.selected(quantity));
        });
}

}  // namespace

NB_MODULE(_core, module) {
    // Problems that are still alive when the interpreter exits are no news to a user.
    nb::set_leak_warnings(false);
    bind_problem(module);
    bind_rounding(module);
    bind_pareto_list(module);
    bind_uniform_split(module);
    module.def("solve", &run, nb::arg("problem"), nb::arg("gap"), nb::arg("time_limit"),
               nb::arg("memory_limit"), nb::arg("threads"), nb::arg("progress").none());
    module.def("check", [](const HeldProblem& problem, Array<bool> selected, Array<double> quantities) {
        if (selected.size() != problem.switches() || quantities.size() != problem.n * problem.m) {
            throw std::invalid_argument("the solution has the wrong shape");
        }
        const Verdict verdict =
            check(problem, reinterpret_cast<const uint8_t*>(selected.data()), quantities.data());
        return nb::make_tuple(verdict.fault ? nb::object(nb::str(verdict.fault)) : nb::none(),
                              to_number(verdict.cost));
    });
    module.def("scan", [](Array<double> values) {
        const Extent extent = scan(values.data(), values.size());
        return nb::make_tuple(extent.least, extent.most, extent.endless, extent.decimals);
    });
}
