// The problem as a list of bids. The arrays are copied, and profits become costs.
#include "bids/bounds.hpp"
#include "bids/check.hpp"
#include "engine.hpp"
#include "run.hpp"

namespace coverpack::bindings {
namespace {

struct HeldBids : BidProblem {
    double sign = 1;
};

template <class T>
const T* data_of(const Array<T>& array, size_t size) {
    if (array.size() != size) throw std::invalid_argument("an array has the wrong size");
    return array.data();
}

uint32_t position(int64_t index, size_t count) {
    if (index < 0 || static_cast<size_t>(index) >= count)
        throw std::invalid_argument("an index is out of range");
    return static_cast<uint32_t>(index);
}

Span span_at(const int64_t* start, size_t k, size_t count) {
    const uint32_t stop = position(start[k + 1], count + 1);
    return {position(start[k], size_t{stop} + 1), stop};
}

void construct(HeldBids* self, Array<double> fixed, Array<int64_t> bid_start, Array<int64_t> dimension,
               Array<int64_t> window_start, Array<double> windows, Array<double> demand,
               Array<double> capacity, bool maximise, bool whole_money) {
    const size_t n = fixed.size(), m = demand.size(), bids = dimension.size(), rows = windows.size() / 4;
    const int64_t *bid_starts = data_of(bid_start, n + 1), *window_starts = data_of(window_start, bids + 1);
    const double* capacities = data_of(capacity, m);
    HeldBids p;
    p.sign = maximise ? -1 : 1;
    p.whole_money = whole_money;
    p.demand.assign(demand.data(), demand.data() + m);
    p.capacity.assign(capacities, capacities + m);
    p.items.reserve(n);
    p.bids.reserve(bids);
    p.windows.reserve(rows);
    for (uint32_t i = 0; i < n; ++i) {
        p.items.push_back({p.sign * fixed.data()[i], 0, 1, span_at(bid_starts, i, bids)});
        for (const uint32_t b : p.items[i].bids)
            p.bids.push_back({i, position(dimension.data()[b], m), 1, 0, span_at(window_starts, b, rows)});
    }
    if (p.bids.size() != bids) throw std::invalid_argument("a bid belongs to no item");
    for (const double* row = windows.data(); p.windows.size() < rows; row += 4)
        p.windows.push_back({row[0], row[1], p.sign * row[2], p.sign * row[3]});
    new (self) HeldBids(std::move(p));
}

template <class Entry>
void set_field(std::vector<Entry>& list, double Entry::* field, const Array<double>& values) {
    const double* value = data_of(values, list.size());
    for (Entry& entry : list) entry.*field = *value++;
}

void add_rows(HeldBids& p, int measure_index, Array<int64_t> start, Array<int64_t> index,
              Array<double> weight, Array<double> at_least, Array<double> at_most, Array<int64_t> owner) {
    const auto measure = static_cast<Measure>(position(measure_index, size_t(Measure::spend) + 1));
    const size_t rows = at_least.size(), count = is_by_item(measure) ? p.items.size() : p.bids.size();
    const double *weights = data_of(weight, index.size()), sign = measure == Measure::spend ? p.sign : 1;
    const int64_t *starts = data_of(start, rows + 1), *owners = data_of(owner, rows);
    const size_t first = p.terms.size(), terms = index.size();
    const double* uppers = data_of(at_most, rows);
    p.terms.resize(first + terms);
    for (size_t k = 0; k < terms; ++k)
        p.terms[first + k] = {position(index.data()[k], count), sign * weights[k]};
    for (size_t r = 0; r < rows; ++r) {
        const Span own = span_at(starts, r, terms);
        p.rows.push_back(
            {measure,
             at_least.data()[r],
             uppers[r],
             owners[r] < 0 ? Row::always : position(owners[r], p.items.size()),
             {static_cast<uint32_t>(first + own.first), static_cast<uint32_t>(first + own.stop)}});
    }
}

void set_tiers(HeldBids& p, Array<int64_t> item, Array<double> tiers, double rate_scale,
               Array<double> step_size) {
    const double *row = data_of(tiers, 4 * item.size()), *sizes = data_of(step_size, p.dimensions());
    p.tiers.clear();
    for (size_t k = 0; k < item.size(); ++k, row += 4)
        p.tiers.push_back({position(item.data()[k], p.items.size()), row[0], row[1], row[2], row[3]});
    std::stable_sort(p.tiers.begin(), p.tiers.end(),
                     [](const Tier& a, const Tier& b) { return a.item < b.item; });
    p.rate_scale = rate_scale;
    p.step_size.assign(sizes, sizes + p.dimensions());
}

nb::tuple solve_bids(const HeldBids& problem, double gap, double time_limit, size_t memory_limit,
                     size_t threads, nb::handle progress, nb::handle start) {
    Incumbent incumbent(gap, cost_step(problem));
    begin_with(start, problem.items.size(), problem.bids.size(), incumbent, [&](const Solution& solution) {
        return check(problem, solution.counts.data(), solution.quantities.data());
    });
    std::vector<int64_t> counts;
    const auto search = [&](Monitor& monitor) {
        solve(problem, incumbent, monitor);
        Solution& best = incumbent.solution();
        counts = std::move(best.counts);
        if (counts.empty()) counts.assign(best.selected.begin(), best.selected.end());
    };
    const nb::tuple outcome = run_search(incumbent, time_limit, memory_limit, threads, progress, search);
    return nb::make_tuple(outcome, to_array<int64_t>(counts));
}

nb::tuple check_bids(const HeldBids& problem, Array<int64_t> counts, Array<double> quantities) {
    const Verdict verdict =
        check(problem, data_of(counts, problem.items.size()), data_of(quantities, problem.bids.size()));
    return nb::make_tuple(verdict.fault ? nb::object(nb::str(verdict.fault)) : nb::none(),
                          to_number(verdict.cost));
}

nb::tuple needs_of(const HeldBids& held) {
    BidProblem problem = held;
    cut_to_needs(problem);
    std::vector<double> counts, ends;
    const auto known = [](double end) { return end < farthest ? end : infinity; };
    for (const Item& item : problem.items) counts.push_back(known(item.max_count));
    for (const Window& window : problem.windows) ends.push_back(known(window.upper));
    return nb::make_tuple(to_array<double>(counts), to_array<double>(ends));
}

}  // namespace

void bind_bids(nb::module_& module) {
    nb::class_<HeldBids>(module, "BidProblem")
        .def("__init__", &construct)
        .def("set_counts",
             [](HeldBids& p, Array<double> least, Array<double> most) {
                 set_field(p.items, &Item::min_count, least);
                 set_field(p.items, &Item::max_count, most);
             })
        .def("set_packs", [](HeldBids& p, Array<double> packs) { set_field(p.bids, &Bid::pack, packs); })
        .def("set_line_costs",
             [](HeldBids& p, Array<double> costs) { set_field(p.bids, &Bid::line_cost, costs); })
        .def("add_rows", &add_rows)
        .def("set_tiers", &set_tiers)
        .def("needs", &needs_of)
        .def("check", &check_bids)
        .def("solve", &solve_bids, nb::arg("gap"), nb::arg("time_limit"), nb::arg("memory_limit"),
             nb::arg("threads"), nb::arg("progress").none(), nb::arg("start").none() = nb::none());
}

}  // namespace coverpack::bindings
