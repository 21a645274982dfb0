// The only file that knows both Python and the core. Its types are in coverpack/_core.pyi.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <stdexcept>
#include <utility>
#include <vector>

#include "check.hpp"
#include "engine.hpp"
#include "scan.hpp"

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

nb::object to_number(const Money& money) {
    const Int128 amount = money.whole_part();
    if (money.rest() != 0) return nb::float_(money.nearest());
    if (amount == static_cast<int64_t>(amount)) return nb::int_(static_cast<int64_t>(amount));
    return (nb::int_(static_cast<int64_t>(amount >> 64)) << nb::int_(64)) +
           nb::int_(static_cast<uint64_t>(amount));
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

}  // namespace

NB_MODULE(_core, module) {
    bind_problem(module);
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
