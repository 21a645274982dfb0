// The problem, and the passes over it that are no search.
#include "base/check.hpp"
#include "base/scan.hpp"
#include "convert.hpp"

namespace coverpack::bindings {
namespace {

nb::tuple to_tuple(const Extent& extent) {
    return nb::make_tuple(extent.least, extent.most, extent.endless, extent.decimals);
}

nb::tuple shape_of(const Buffer& array) {
    return array.ndim() == 0   ? nb::make_tuple()
           : array.ndim() == 1 ? nb::make_tuple(array.shape(0))
                               : nb::make_tuple(array.shape(0), array.shape(1));
}

nb::object filled(nb::tuple shape, double value) {
    size_t size = 1;
    for (const nb::handle length : shape) size *= nb::cast<size_t>(length);
    return make_array<double>(shape, [&](double* to) { std::fill_n(to, size, value); });
}

nb::object copy_and_scan(nb::handle array, size_t most_entries) {
    if (double number = 0; PyFloat_CheckExact(array.ptr()) || PyLong_CheckExact(array.ptr())) {
        if (!nb::try_cast(array, number)) return nb::none();
        return nb::make_tuple(filled(nb::make_tuple(), number), to_tuple(scan(&number, 1)));
    }
    Buffer given;
    if (!given.open(array) || given.ndim() > 2 || !(given.holds<double>() || given.holds<int64_t>()) ||
        given.size() > most_entries)
        return nb::none();
    Extent extent;
    const nb::object copy = make_array<double>(shape_of(given), [&](double* to) {
        extent = given.holds<double>() ? scan(static_cast<const double*>(given.memory()), given.size(), to)
                                       : scan(static_cast<const int64_t*>(given.memory()), given.size(), to);
    });
    return nb::make_tuple(copy, to_tuple(extent));
}

}  // namespace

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

void bind_checks(nb::module_& module) {
    module.def("check", [](const HeldProblem& problem, Array<bool> selected, Array<double> quantities) {
        if (selected.size() != problem.switches() || quantities.size() != problem.n * problem.m) {
            throw std::invalid_argument("the solution has the wrong shape");
        }
        const Verdict verdict =
            check(problem, reinterpret_cast<const uint8_t*>(selected.data()), quantities.data());
        return nb::make_tuple(verdict.fault ? nb::object(nb::str(verdict.fault)) : nb::none(),
                              to_number(verdict.cost));
    });
    module.def("scan", [](Array<double> values) { return to_tuple(scan(values.data(), values.size())); });
    module.def("copy_and_scan", &copy_and_scan);
    module.def("filled", &filled);
    module.def("first_above", [](Array<double> lower, Array<double> upper) {
        return first_above(lower.data(), upper.data(), std::min(lower.size(), upper.size()));
    });
}

}  // namespace coverpack::bindings
