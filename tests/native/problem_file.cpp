#include "problem_file.hpp"

#include <sstream>
#include <stdexcept>

namespace coverpack::tests {
namespace {

Method method_named(const std::string& name) {
    for (size_t k = 0; k < method_count; ++k) {
        if (name == name_of(static_cast<Method>(k))) return static_cast<Method>(k);
    }
    throw std::runtime_error("the core has no " + name + ": run write_problems.py again");
}

void set(Settings& settings, const std::string& name, size_t value) {
#define SET_THRESHOLD(threshold, usual) \
    if (name == #threshold) return void(settings.threshold = value);
    COVERPACK_THRESHOLDS(SET_THRESHOLD)
    settings.modes[static_cast<size_t>(method_named(name))] = value ? Mode::forced : Mode::off;
}

Run read_run(std::istream& words) {
    Run run;
    words >> run.text;
    run.method = method_named(run.text);
    for (std::string word; words >> word; run.text += " " + word) {
        const size_t sign = word.find('=');
        set(run.settings, word.substr(0, sign), std::stoull(word.substr(sign + 1)));
    }
    return run;
}

// Calls make(first field) for each struct of so many fields.
template <class Make>
auto structs(const std::vector<double>& list, size_t fields, Make make) {
    std::vector<decltype(make(list.data()))> made;
    for (size_t k = 0; k < list.size(); k += fields) made.push_back(make(&list[k]));
    return made;
}

uint32_t place(double value) { return static_cast<uint32_t>(value); }
Span span(const double* ends) { return {place(ends[0]), place(ends[1])}; }
Window window(const double* f) { return {f[0], f[1], f[2], f[3]}; }

// Null for an empty list.
template <class Whole>
const Whole* converted(const std::vector<double>& list, std::vector<Whole>& kept) {
    kept.assign(list.begin(), list.end());
    return kept.empty() ? nullptr : kept.data();
}

}  // namespace

const char* name_of(Method method) {
#define NAME(method) #method,
    static constexpr const char* names[] = {COVERPACK_METHODS(NAME)};
    return names[static_cast<size_t>(method)];
}

void Case::read(const std::string& field, std::istream& values) {
    if (field == "run") return runs.push_back(read_run(values));
    if (field == "optimum") return void(values >> optimum);
    for (std::string word; values >> word;)
        lists_[field].push_back(word == "inf" ? infinity : word == "-inf" ? -infinity : std::stod(word));
}

BidProblem Case::by_bid() {
    BidProblem p;
    p.items = structs(lists_["items"], 5, [](auto f) { return Item{f[0], f[1], f[2], span(f + 3)}; });
    p.bids = structs(lists_["bids"], 6,
                     [](auto f) { return Bid{place(f[0]), place(f[1]), f[2], f[3], span(f + 4)}; });
    p.windows = structs(lists_["windows"], 4, window);
    p.demand = lists_["demand"], p.capacity = lists_["capacity"];
    p.whole_money = lists_["whole_money"].at(0) != 0;
    p.rows = structs(lists_["rows"], 6, [](auto f) {
        return Row{static_cast<Measure>(place(f[0])), f[1], f[2], place(f[3]), span(f + 4)};
    });
    p.terms = structs(lists_["terms"], 2, [](auto f) { return Term{place(f[0]), f[1]}; });
    p.tiers = structs(lists_["tiers"], 5, [](auto f) { return Tier{place(f[0]), f[1], f[2], f[3], f[4]}; });
    if (!lists_["rate_scale"].empty()) p.rate_scale = lists_["rate_scale"][0];
    p.step_size = lists_["step_size"];
    return p;
}

Problem Case::by_cell() {
    Problem p;
    p.m = lists_["demand"].size();
    p.n = p.max_selected = lists_["upper"].size() / p.m;
    p.lower = lists_["lower"].data(), p.upper = lists_["upper"].data();
    p.unit = lists_["unit"].data(), p.fixed = lists_["fixed"].data();
    p.demand = lists_["demand"].data(), p.capacity = lists_["capacity"].data();
    p.sign = lists_["sign"].at(0);
    p.whole_money = lists_["whole_money"].at(0) != 0;
    if (const auto& ends = lists_["selected"]; !ends.empty())
        p.min_selected = place(ends[0]), p.max_selected = place(ends[1]);
    p.forced = converted(lists_["forced"], forced_);
    p.window_start = converted(lists_["window_start"], window_start_);
    windows_ = structs(lists_["windows"], 4, window);
    p.windows = p.window_start ? windows_.data() : nullptr;
    p.min_per_item = converted(lists_["min_per_item"], min_per_item_);
    p.max_per_item = converted(lists_["max_per_item"], max_per_item_);
    return p;
}

std::vector<Case> read_cases(std::istream& file) {
    std::vector<Case> cases;
    for (std::string line, field; std::getline(file, line);) {
        std::istringstream words(line);
        if (!(words >> field) || field == "#") continue;
        if (field == "problem")
            words >> cases.emplace_back().name;
        else
            cases.at(cases.size() - 1).read(field, words);
    }
    return cases;
}

}  // namespace coverpack::tests
