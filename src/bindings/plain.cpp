// A plain selection: one without rules or names, given as numbers and numpy arrays. One call checks and
// copies all its arguments, and one more solves it and checks the solution. The general way through Python
// takes several times as long as the search of a small problem. Whatever is wrong or unusual is left to that
// way.
#include <array>
#include <cstring>

#include "base/scan.hpp"
#include "engine.hpp"
#include "run.hpp"

namespace coverpack::bindings {
namespace {

constexpr double largest_argument = 1e15;
constexpr size_t most_plain_cells = 200'000'000;

enum Place { upper_place, lower_place, unit_place, fixed_place, demand_place, capacity_place, places };

template <class T>
void gather(const char* from, ptrdiff_t bytes_apart, size_t count, double* to, size_t step) {
    for (size_t k = 0; k < count; ++k) {
        T value;
        std::memcpy(&value, from + static_cast<ptrdiff_t>(k) * bytes_apart, sizeof value);
        to[k * step] = static_cast<double>(value);
    }
}

// One argument: a number that stands for all its entries, or an array.
class Argument {
  public:
    bool open(nb::handle given, double if_absent) {
        number_ = if_absent;
        if (given.is_none()) return true;
        if (PyFloat_CheckExact(given.ptr()) || PyLong_CheckExact(given.ptr()))
            return nb::try_cast(given, number_);
        return is_array(given) && array_.open(given, true) &&
               (array_.holds<double>() || array_.holds<int64_t>());
    }

    const Buffer& array() const { return array_; }
    bool has_length(size_t length) const {
        return !array_.memory() || (array_.ndim() == 1 && array_.shape(0) == length);
    }
    bool has_cells(size_t n, size_t m) const {
        if (array_.ndim() == 2) return array_.shape(0) == n && array_.shape(1) == m;
        return !array_.memory() || (m == 1 && has_length(n));
    }

    Extent copy(double* to, size_t count) const {
        if (!array_.memory()) return scan_repeated(number_, count, to);
        return array_.holds<double>() ? copy_as<double>(to, count) : copy_as<int64_t>(to, count);
    }

  private:
    template <class T>
    Extent copy_as(double* to, size_t count) const {
        if (array_.is_in_order()) return scan(static_cast<const T*>(array_.memory()), count, to);
        const size_t n = array_.shape(0), m = count / n;
        for (size_t j = 0; j < m; ++j) {
            const char* column = static_cast<const char*>(array_.memory());
            if (j > 0) column += static_cast<ptrdiff_t>(j) * array_.stride(1);
            gather<T>(column, array_.stride(0), n, to + j, m);
        }
        return scan(to, count);
    }

    Buffer array_;
    double number_ = 0;
};

struct PlainProblem : Problem {
    nb::object memory;  // bytes that hold all arrays
    std::array<size_t, places> offsets{};
    std::array<Extent, places> extents{};
    bool has_demand = false, has_capacity = false;

    bool is_valid() const {
        for (size_t place = 0; place < places; ++place) {
            const Extent& extent = extents[place];
            const bool is_money = place == unit_place || place == fixed_place;
            if (!(extent.least >= (is_money ? -largest_argument : 0) && extent.most <= largest_argument) ||
                (extent.endless && place != capacity_place))
                return false;
        }
        return lower == upper || extents[lower_place].most == 0 || first_above(lower, upper, n * m) == n * m;
    }

    // Whether its numbers need no scaling: quantities are whole, and money is whole or fits no grid.
    bool is_on_grid() const {
        for (const Place place : {upper_place, lower_place, demand_place, capacity_place}) {
            if (extents[place].decimals != 0) return false;
        }
        return whole_money || extents[unit_place].decimals < 0 || extents[fixed_place].decimals < 0;
    }
};

nb::object make_plain(nb::handle upper, nb::handle lower, nb::handle unit_cost, nb::handle fixed_cost,
                      nb::handle unit_profit, nb::handle fixed_profit, nb::handle demand,
                      nb::handle capacity) {
    const bool maximise = !unit_profit.is_none() || !fixed_profit.is_none();
    if ((maximise && !(unit_cost.is_none() && fixed_cost.is_none())) ||
        (demand.is_none() && capacity.is_none()))
        return nb::none();
    const std::array<nb::handle, places> given{
        upper,  lower,   maximise ? unit_profit : unit_cost, maximise ? fixed_profit : fixed_cost,
        demand, capacity};

    // Cells that are the same object, as a knapsack's two ends or two absent arguments are, share their copy.
    std::array<size_t, places> source{};
    std::array<Argument, places> arguments;
    for (size_t place = 0; place < places; ++place) {
        source[place] =
            place > 0 && place < fixed_place && given[place].is(given[place - 1]) ? source[place - 1] : place;
        if (source[place] == place &&
            !arguments[place].open(given[place], place == capacity_place ? infinity : 0))
            return nb::none();
    }
    const Buffer& first = arguments[upper_place].array();
    if (first.ndim() == 0 || first.ndim() > 2 || first.size() == 0 || first.size() > most_plain_cells)
        return nb::none();

    PlainProblem problem;
    const size_t n = problem.n = problem.max_selected = first.shape(0), m = problem.m = first.size() / n;
    const std::array<size_t, places> sizes{n * m, n * m, n * m, n, m, m};
    size_t total = 0;
    for (size_t place = 0; place < places; ++place) {
        if (place < fixed_place ? !arguments[place].has_cells(n, m)
                                : !arguments[place].has_length(sizes[place]))
            return nb::none();
        problem.offsets[place] = source[place] == place ? std::exchange(total, total + sizes[place])
                                                        : problem.offsets[source[place]];
    }
    problem.memory = make_bytes<double>(total, [&](double* memory) {
        const double** const arrays[] = {&problem.upper, &problem.lower,  &problem.unit,
                                         &problem.fixed, &problem.demand, &problem.capacity};
        for (size_t place = 0; place < places; ++place) {
            double* const to = memory + problem.offsets[place];
            *arrays[place] = to;
            problem.extents[place] = source[place] == place ? arguments[place].copy(to, sizes[place])
                                                            : problem.extents[source[place]];
        }
    });
    if (!problem.is_valid()) return nb::none();
    problem.sign = maximise ? -1 : 1;
    problem.whole_money =
        problem.extents[unit_place].decimals == 0 && problem.extents[fixed_place].decimals == 0;
    problem.has_demand = !demand.is_none(), problem.has_capacity = !capacity.is_none();
    return nb::cast(std::move(problem));
}

nb::dict unpack(const PlainProblem& problem) {
    const nb::tuple cells = nb::make_tuple(problem.n, problem.m), totals = nb::make_tuple(problem.m);
    nb::dict arrays;
    const auto add = [&](const char* name, Place place, nb::handle shape) {
        const Extent& extent = problem.extents[place];
        arrays[name] = nb::make_tuple(
            frozen_array(shape, Element::float64, problem.memory, problem.offsets[place] * sizeof(double)),
            nb::make_tuple(std::max({0.0, extent.most, -extent.least}), extent.decimals));
    };
    add("upper", upper_place, cells), add("lower", lower_place, cells), add("unit", unit_place, cells);
    add("fixed", fixed_place, nb::make_tuple(problem.n));
    if (problem.has_demand) add("demand", demand_place, totals);
    if (problem.has_capacity) add("capacity", capacity_place, totals);
    return arrays;
}

nb::object solve_plain(const PlainProblem& problem, double gap, double time_limit, size_t memory_limit,
                       size_t threads) {
    if (!problem.is_on_grid()) return nb::none();
    Incumbent incumbent(problem, gap);
    nb::object cost = nb::none();
    const auto write = [&](const Solution& solution) {
        const Verdict verdict = check(problem, solution.selected.data(), solution.quantities.data());
        if (verdict.fault) return to_arrays(solution);
        cost = to_number(verdict.cost);
        const nb::object selected = make_bytes<uint8_t>(
            problem.n, [&](uint8_t* to) { std::copy_n(solution.selected.data(), problem.n, to); });
        const nb::object quantities = make_bytes<int64_t>(problem.n * problem.m, [&](int64_t* to) {
            to_integers(solution.quantities.data(), problem.n * problem.m, to);
        });
        return SolutionArrays{frozen_array(nb::int_(problem.n), Element::boolean, selected),
                              frozen_array(nb::make_tuple(problem.n, problem.m), Element::int64, quantities)};
    };
    const nb::tuple outcome = run_search(
        incumbent, time_limit, memory_limit, threads, nb::none(),
        [&](Monitor& monitor) { solve(problem, incumbent, monitor); }, std::ref(write));
    return nb::make_tuple(outcome, cost, problem.sign < 0, problem.whole_money);
}

}  // namespace

void bind_plain(nb::module_& module) {
    nb::class_<PlainProblem>(module, "PlainProblem")
        .def_prop_ro("maximise", [](const PlainProblem& p) { return p.sign < 0; })
        .def("ends_differ", [](const PlainProblem& p) { return p.upper[0] != p.upper[p.n * p.m - 1]; })
        .def("unpack", &unpack)
        .def("solve", &solve_plain);
    module.def("plain_problem", &make_plain, nb::arg().none(), nb::arg().none(), nb::arg().none(),
               nb::arg().none(), nb::arg().none(), nb::arg().none(), nb::arg().none(), nb::arg().none());
}

}  // namespace coverpack::bindings
