#include "tender/bounds/relaxation.hpp"

#include <numeric>

namespace coverpack::tender {
namespace {

constexpr size_t nodes_a_rough_line = 400;
constexpr double step_a_scale = 4;  // how far an item's level moves when it is offered all that is at stake

// The mean size of the fixed costs above 0, unless a few prohibitive ones make up most of it.
double typical_fixed_cost(const Tender& tender) {
    std::vector<double> sizes;
    for (const double fixed : tender.fixed) {
        if (fixed != 0) sizes.push_back(std::abs(fixed));
    }
    if (sizes.empty()) return 0;
    const auto median = sizes.begin() + static_cast<ptrdiff_t>((sizes.size() - 1) / 2);
    std::nth_element(sizes.begin(), median, sizes.end());
    return std::min(std::accumulate(sizes.begin(), sizes.end(), 0.0) / static_cast<double>(sizes.size()),
                    4 * *median);
}

}  // namespace

Duals first_duals(const Tender& tender) {
    Duals duals;
    duals.line_prices.assign(tender.lines.size(), -infinity);
    duals.row_prices.resize(tender.rows.size());
    duals.shares.resize(tender.nobody);
    // An item without a fixed cost takes its scale from the others, or from what the lines cost.
    double spend = 0;
    for (const Line& line : tender.lines) {
        if (line.segments.size() > 0)
            spend +=
                std::abs(tender.segments[line.segments.first + line.segments.size() / 2].slope) * line.need;
    }
    double least = std::max(0.02 * typical_fixed_cost(tender), 0.01 * spend / tender.nobody);
    if (least == 0) least = 1e-6 * tender.ceiling / tender.nobody;
    for (const double fixed : tender.fixed)
        duals.scales.push_back(static_cast<float>(std::max(std::abs(fixed), least)));
    return duals;
}

Relaxation::Relaxation(const Tender& tender, WorkCounter& work)
    : tender_(tender), work_(work), charges_(tender.nobody + 1), solver_(tender, work) {
    now_.suppliers.assign(tender.nobody + 1, {1, 0});
    now_.reduced.resize(tender.nobody + 1);
    now_.shares.resize(tender.nobody);
}

bool Relaxation::load(const Sides& sides, const Duals& duals) {
    now_.sides = sides;
    duals_ = duals;
    return start();
}

bool Relaxation::reload() {
    save();
    return start();
}

const Duals& Relaxation::save() {
    now_.priced.save(duals_);
    now_.listed.save(duals_);
    now_.rows.save(duals_);
    // Where rows are dear, an item is offered far more than its fixed cost.
    for (const uint32_t item : items_) {
        duals_.shares[item] = static_cast<float>(now_.shares[item]);
        const double offered = std::abs(tender_.fixed[item] - now_.reduced[item]);
        if (now_.reduced[item] < 0 || now_.suppliers[item].level > 0)
            duals_.scales[item] = static_cast<float>(std::clamp<double>(offered, duals_.scales[item], 1e30));
    }
    return duals_;
}

bool Relaxation::start() {
    settled_ = {};
    if (!now_.rows.load(tender_, duals_, now_.sides)) return false;
    start_items();
    if (!start_lines()) return false;
    for (const uint32_t item : items_) {
        if (now_.sides[item] != undecided) decide(item, now_.sides[item]);
    }
    return true;
}

void Relaxation::start_items() {
    items_.clear();
    for (uint32_t item = 0; item < tender_.nobody; ++item) {
        if (now_.sides[item] == open) settled_.add(tender_.fixed[item], std::abs(tender_.fixed[item]), 1);
        if (now_.sides[item] != undecided) continue;
        items_.push_back(item);
        now_.shares[item] = duals_.shares[item];
        now_.suppliers[item].step = step_a_scale / duals_.scales[item];
    }
}

bool Relaxation::start_lines() {
    now_.priced.clear();
    now_.listed.clear(tender_);
    rough_.clear();
    for (uint32_t j = 0; j < tender_.lines.size(); ++j) {
        const LineKind kind = tender_.lines[j].kind;
        double& price = duals_.line_prices[j];
        if (!(kind == LineKind::listed
                  ? now_.listed.load(tender_, j, duals_, now_.sides, now_.suppliers.data(), settled_)
                  : now_.priced.load(tender_, j, price, now_.sides, settled_, price)))
            return false;
        if (kind == LineKind::rough) rough_.push_back(j);
    }
    work_.spend(tender_.nobody + now_.priced.scanned() + 2 * now_.listed.scanned() +
                2 * (now_.priced.size() + now_.listed.size() + now_.rows.size()));
    return true;
}

void Relaxation::decide(uint32_t item, Side side) {
    now_.sides[item] = side;
    now_.suppliers[item] = {now_.shares[item] = side == open, 0};
}

void Relaxation::ascend(size_t passes) {
    for (size_t pass = 0; pass < passes; ++pass) {
        now_.priced.ascend(now_.suppliers.data());
        now_.listed.ascend(now_.suppliers.data());
        now_.rows.ascend(now_.suppliers.data());
        for (const uint32_t item : items_) {
            const double share = now_.suppliers[item].share();
            now_.suppliers[item].level += share - now_.shares[item];
            now_.shares[item] = share;
        }
        work_.spend(now_.priced.size() + now_.listed.size() + now_.rows.size() + items_.size());
    }
}

double Relaxation::evaluate() {
    for (const uint32_t item : items_) now_.reduced[item] = tender_.fixed[item];
    now_.reduced[tender_.nobody] = 0;
    Tally tally = settled_;
    now_.priced.evaluate(tally, now_.reduced.data());
    now_.listed.evaluate(tally, now_.reduced.data());
    now_.rows.evaluate(tally, now_.reduced.data());
    tally.add(now_.reduced[tender_.nobody], 0, tender_.nobody);
    now_.estimate = tally.value;
    for (const uint32_t item : items_) {
        const double reduced = now_.reduced[item];
        const bool is_selected = now_.sides[item] == undecided ? reduced < 0 : now_.sides[item] == open;
        tally.add(is_selected ? reduced : 0, std::abs(tender_.fixed[item]), 1);
        now_.estimate += now_.shares[item] * reduced;
        now_.suppliers[item].level = now_.shares[item] - now_.suppliers[item].step * reduced;
    }
    work_.spend((now_.priced.size() + now_.listed.size() + now_.rows.size()) / 2 + items_.size());
    return std::isfinite(tally.size) ? tally.lower() : -infinity;
}

double Relaxation::rough_gain() {
    now_.priced.save(duals_);
    Tally gain;
    for (const uint32_t j : rough_) {
        const Line& line = tender_.lines[j];
        const double price = line.need > 0 ? duals_.line_prices[j] : 0;
        double relaxed = price * line.need, size = std::abs(relaxed);
        for (const uint32_t k : line.offers) charges_[tender_.offers[k].item] = 0;
        for (const uint32_t k : line.segments) {
            const Segment& segment = tender_.segments[k];
            if (segment.slope >= price) break;
            if (now_.sides[segment.item] == closed) continue;
            const double offered = segment.width * (price - segment.slope);
            now_.sides[segment.item] == open ? relaxed -= offered : charges_[segment.item] += offered;
            size += segment.width * (std::abs(price) + std::abs(segment.slope));
        }
        const double exact = solver_.bound(line, now_.sides, charges_.data(), nodes_a_rough_line);
        if (exact == infinity) return infinity;
        if (exact > relaxed) gain.add(exact - relaxed, size + std::abs(exact), line.segments.size() + 8);
    }
    return std::max(0.0, gain.lower());
}

}  // namespace coverpack::tender
