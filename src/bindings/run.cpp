// A run of the core: its settings, its heartbeat, and what it hands back.
#include "run.hpp"

#include <optional>
#include <string_view>

#include "base/statistics.hpp"
#include "engine.hpp"

namespace coverpack::bindings {

namespace {

Settings settings_in_force;  // guarded by the GIL; each run takes a copy

void configure(const nb::dict& changes) {
    Settings settings;
    for (const auto [key, value] : changes) {
        const std::string_view name = nb::cast<const char*>(key);
#define SET_MODE(method) \
    if (name == #method) \
        settings.modes[size_t(Method::method)] = nb::cast<bool>(value) ? Mode::forced : Mode::off;
#define SET_THRESHOLD(threshold, usual) \
    if (name == #threshold) settings.threshold = nb::cast<size_t>(value);
        COVERPACK_METHODS(SET_MODE)
        COVERPACK_THRESHOLDS(SET_THRESHOLD)
    }
    settings_in_force = settings;
}

struct Ending {
    Stop stop;
    std::optional<nb::python_error> raised;
};

Ending run(double time_limit, size_t memory_limit, size_t threads, Statistics& statistics,
           const std::function<void()>& tick, const std::function<void(Monitor&)>& work) {
    const Settings settings = settings_in_force;
    std::optional<nb::python_error> raised;
    Monitor monitor(time_limit, memory_limit, threads, settings, statistics, [&] {
        nb::gil_scoped_acquire gil;
        try {
            if (PyErr_CheckSignals() != 0) throw nb::python_error();
            tick();
        } catch (nb::python_error& error) {
            raised.emplace(std::move(error));
        }
        return !raised;
    });
    {
        nb::gil_scoped_release released;
        work(monitor);
    }
    return {monitor.stopped_by(), std::move(raised)};
}

nb::object to_name(Stop stop) {
    if (stop == Stop::none) return nb::none();
    return nb::str(stop == Stop::time_limit     ? "time_limit"
                   : stop == Stop::memory_limit ? "memory_limit"
                                                : "interrupt");
}

nb::tuple to_tuple(const Statistics& statistics, bool closed) {
    return nb::make_tuple(statistics.removed_items, statistics.removed_windows, statistics.root_bound,
                          statistics.nodes.load(), statistics.methods.load(), int(statistics.found_by),
                          int(closed ? statistics.proved_by : Method::none));
}

}  // namespace

void watch(nb::handle tick, double time_limit, const std::function<void(Monitor&)>& work) {
    Statistics unread;
    Ending ending = run(time_limit, 0, 1, unread, [&] { tick(); }, work);
    if (ending.raised) throw std::move(*ending.raised);
}

void begin_with(nb::handle start, size_t switches, size_t quantities, Incumbent& incumbent,
                const std::function<Verdict(const Solution&)>& check) {
    if (start.is_none()) return;
    const auto counts = nb::cast<Array<int64_t>>(start[0]);
    const auto steps = nb::cast<Array<double>>(start[1]);
    if (counts.size() == switches && steps.size() == quantities) {
        Solution solution{
            {}, {steps.data(), steps.data() + quantities}, {counts.data(), counts.data() + switches}};
        for (const int64_t count : solution.counts) solution.selected.push_back(count > 0);
        if (const Verdict verdict = check(solution); !verdict.fault)
            incumbent.offer(Solution{}, verdict.cost);
    }
    incumbent.raise_bound(nb::cast<double>(start[2]));
}

SolutionArrays to_arrays(const Solution& solution) {
    return {to_array<bool>(solution.selected), to_array<double>(solution.quantities)};
}

nb::tuple run_search(Incumbent& incumbent, double time_limit, size_t memory_limit, size_t threads,
                     nb::handle progress, const std::function<void(Monitor&)>& search,
                     const std::function<SolutionArrays(const Solution&)>& write) {
    const auto report = [&] {
        if (!progress.is_none())
            progress(incumbent.found() ? to_number(incumbent.cost()) : nb::none(), incumbent.bound());
    };
    Statistics statistics;
    const Ending ending = run(time_limit, memory_limit, threads, statistics, report, search);
    const auto [selected, quantities] = incumbent.found() ? write(incumbent.solution()) : SolutionArrays{};
    return nb::make_tuple(selected, quantities, incumbent.bound(), incumbent.optimal(),
                          to_name(incumbent.closed() ? Stop::none : ending.stop),
                          ending.raised ? nb::borrow(ending.raised->value()) : nb::none(),
                          to_tuple(statistics, incumbent.closed()));
}

void bind_run(nb::module_& module) {
    nb::list methods;
    nb::dict thresholds;
#define LIST_METHOD(method) methods.append(#method);
#define LIST_THRESHOLD(threshold, usual) thresholds[#threshold] = Settings{}.threshold;
    COVERPACK_METHODS(LIST_METHOD)
    COVERPACK_THRESHOLDS(LIST_THRESHOLD)
    module.attr("METHODS") = methods;
    module.attr("THRESHOLDS") = thresholds;
    module.def("configure", &configure);
    module.def(
        "solve",
        [](const HeldProblem& problem, double gap, double time_limit, size_t memory_limit, size_t threads,
           nb::handle progress, nb::handle start) {
            Incumbent incumbent(problem, gap);
            begin_with(start, problem.switches(), problem.n * problem.m, incumbent,
                       [&](const Solution& solution) {
                           return check(problem, solution.selected.data(), solution.quantities.data());
                       });
            return run_search(incumbent, time_limit, memory_limit, threads, progress,
                              [&](Monitor& monitor) { solve(problem, incumbent, monitor); });
        },
        nb::arg("problem"), nb::arg("gap"), nb::arg("time_limit"), nb::arg("memory_limit"),
        nb::arg("threads"), nb::arg("progress").none(), nb::arg("start").none() = nb::none());
}

}  // namespace coverpack::bindings
