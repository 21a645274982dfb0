#include "tender/lines/way_lists.hpp"

#include "base/statistics.hpp"
#include "tender/lines/line_solver.hpp"

namespace coverpack::tender {

WayLists::WayLists(Tender& tender, Monitor& monitor)
    : tender_(tender), work_(monitor), counts_(tender.lines.size()) {
    for (uint32_t j = 0; j < tender.lines.size(); ++j) {
        const Line& line = tender.lines[j];
        if (line.kind == LineKind::rough &&
            monitor.settings().wants(Method::way_lists, is_worth_listing(line)))
            extend(j);
    }
}

// The more offers a line needs, the more ways it has, and the less its envelopes miss, unless they are lumpy.
bool WayLists::is_worth_listing(const Line& line) const {
    double supply = 0, room = 0;
    for (const uint32_t k : line.offers) {
        const Window& last = tender_.windows[tender_.offers[k].windows.stop - 1];
        supply += std::min(last.upper, line.need);
        room += last.upper - last.lower;
    }
    const double needed =
        std::max<double>(line.need * line.offers.size() / std::max(supply, 1.0), line.least_offers);
    return needed <= (4 * room < supply ? 5 : 3);
}

void WayLists::extend(std::vector<uint32_t> lines) {
    std::sort(lines.begin(), lines.end());
    lines.erase(std::unique(lines.begin(), lines.end()), lines.end());
    for (const uint32_t j : lines) extend(j);
}

void WayLists::extend(uint32_t index) {
    const Monitor& monitor = work_.monitor();
    Line& line = tender_.lines[index];
    const size_t count = counts_[index] =
        std::max<size_t>({3 * counts_[index], monitor.settings().first_ways, 1});
    const size_t most =
        std::min(monitor.settings().most_ways, monitor.memory_limit() / 4 / sizeof(Way) / counts_.size());
    std::vector<Way> ways;
    if (count <= most)
        ways = LineSolver(tender_, work_)
                   .list(line, tender_.sides, count,
                         2000 + 200 * count + 20 * size_t{line.offers.size()} * line.offers.size());
    const bool has_grown = ways.size() > count ||
                           (!ways.empty() && (line.ways.empty() || ways.back().cost > line.ways.back().cost));
    line.kind = has_grown ? LineKind::listed : LineKind::rough;
    line.ways = has_grown ? std::move(ways) : std::vector<Way>{};
    if (has_grown) monitor.statistics().ran(Method::way_lists);
}

}  // namespace coverpack::tender
