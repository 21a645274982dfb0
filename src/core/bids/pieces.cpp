#include "bids/pieces.hpp"

#include "base/safe.hpp"

namespace coverpack {
namespace {

Window in_packs(Window window, double pack) {
    if (pack == 1) return window;
    const auto size = static_cast<int64_t>(pack);
    window.lower = static_cast<double>((static_cast<int64_t>(window.lower) + size - 1) / size);
    if (window.upper < infinity)
        window.upper = static_cast<double>(static_cast<int64_t>(window.upper) / size);
    return window;
}

Money value_of(const Window& window, double quantity) {
    Money value;
    value.add(window.unit, quantity);
    value.add(window.offset);
    return value;
}

// The window that is cheapest for `from` packs, cut to where it surely stays so. It is empty if none holds
// that many; the next then starts after its `upper`.
Window cheapest_from(const BidProblem& problem, const Bid& bid, double from) {
    Window best{infinity, infinity, 0, 0};
    double last = infinity;
    for (const uint32_t k : bid.windows) {
        const Window window = in_packs(problem.windows[k], bid.pack);
        if (window.upper < std::max(from, window.lower)) continue;
        if (window.lower > from) {
            last = std::min(last, window.lower - 1);
        } else if (best.lower > from || value_of(window, from * bid.pack) < value_of(best, from * bid.pack)) {
            best = {from, window.upper, window.unit, window.offset};
        }
    }
    for (const uint32_t k : bid.windows) {
        const Window rival = in_packs(problem.windows[k], bid.pack);
        if (best.lower > from || rival.lower > from || rival.upper <= from || rival.unit >= best.unit)
            continue;
        const double crossing = (rival.offset - best.offset) / ((best.unit - rival.unit) * bid.pack);
        last = std::min(last, std::max(from, std::floor(safe::lower(crossing, 4))));
    }
    best.upper = std::min(best.upper, last);
    return best;
}

bool continues(const Window& before, const Window& after) {
    return before.upper + 1 == after.lower && before.unit == after.unit && before.offset == after.offset;
}

}  // namespace

void list_disjoint_windows(const BidProblem& problem, const Bid& bid, std::vector<Window>& disjoint) {
    disjoint.clear();
    for (double from = 0; from * bid.pack < 0x1p53;) {
        const Window window = cheapest_from(problem, bid, from);
        if (window.lower == from) {
            if (!disjoint.empty() && continues(disjoint.back(), window)) {
                disjoint.back().upper = window.upper;
            } else {
                disjoint.push_back(window);
            }
        }
        from = window.upper + 1;
    }
}

}  // namespace coverpack
