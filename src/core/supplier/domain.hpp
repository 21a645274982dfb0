// What a node of the tree still allows: each supplier's deals, the steps of its offers, and the rows' totals.
#pragma once

#include <memory>

#include "supplier/model.hpp"

namespace coverpack::supplier {

// The steps that an offer may take if its supplier is selected. Both ends lie on pieces.
struct Range {
    uint32_t offer, line;
    double break_even;  // at a price of its line up to this, list prices make 0 steps the best
    double low, high;
    Span pieces;  // those that it meets
    double least_credit, most_credit;
    double size;          // of its costs
    uint32_t halves_row;  // or else the line
    double halves_rate;   // at least its halves for each unit of credit

    // No unit of its credit earns more.
    double top_price(const double* prices) const {
        return prices[line] + halves_rate * std::max(0.0, prices[halves_row]);
    }

    bool is_free() const { return low < high; }
    bool is_linear() const { return pieces.size() == 1; }
    Interval on(const Piece& piece) const { return {std::max(low, piece.from), std::min(high, piece.to)}; }
};

// A supplier's offers that may be above 0, by rising line. Nodes share it until one of them changes it.
using Menu = std::vector<Range>;

// The least and the most that each row can still add up to. Halves are not counted.
using Totals = std::vector<Limits>;

class Domain {
  public:
    explicit Domain(const Model& model);

    bool is_empty() const { return is_empty_; }
    // Those that are not closed yet.
    const std::vector<uint32_t>& suppliers() const { return suppliers_; }
    Deals deals(uint32_t supplier) const { return deals_[supplier]; }
    bool is_open(uint32_t supplier) const { return !(deals_[supplier] & closed); }
    bool is_decided(uint32_t supplier) const { return (deals_[supplier] & (deals_[supplier] - 1)) == 0; }
    const Menu& menu(uint32_t supplier) const { return *menus_[supplier]; }
    // Null if the offer is fixed at 0.
    const Range* range_of(uint32_t offer) const;
    const std::vector<Limits>& rows() const { return rows_; }
    // Whether some offer has more steps than this left on one piece.
    bool has_run_above(double steps) const;
    // Grows with each change.
    uint64_t changes() const { return changes_; }
    bool has_changed(uint32_t supplier, uint64_t since) const { return changed_at_[supplier] > since; }
    // The menus that have not changed since are shared with other nodes, and count for a part.
    size_t bytes(uint64_t since) const;

    void keep_deals(uint32_t supplier, Deals kept);
    void narrow_row(size_t row, Limits limits);

    // Cuts each of a supplier's ranges to the interval that `kept` returns for it.
    template <class Kept>
    void narrow(uint32_t supplier, Kept kept) {
        const Menu& old = menu(supplier);
        std::shared_ptr<Menu> changed;
        for (const Range& range : old) {
            const auto [low, high] = kept(range);
            if (low > range.low || high < range.high) {
                if (!changed) changed = start_of(old, range);
                if (!append(*changed, range.offer, {std::max(low, range.low), std::min(high, range.high)}))
                    return keep_deals(supplier, closed);
            } else if (changed) {
                changed->push_back(range);
            }
        }
        if (changed) menus_[supplier] = std::move(changed), changed_at_[supplier] = ++changes_;
    }

    // Draws what follows from the rows, and brings `suppliers` up to date. Call it after any change.
    void propagate(Totals& totals);

  private:
    static std::shared_ptr<Menu> start_of(const Menu& menu, const Range& stop);
    bool append(Menu& menu, uint32_t offer, Interval steps) const;
    void add_up(Totals& totals);
    void follow_lines(uint32_t supplier, const Totals& totals);
    void follow_selection_rows(uint32_t supplier, const Totals& totals);

    const Model* model_;
    std::vector<uint32_t> suppliers_;
    std::vector<Deals> deals_;
    std::vector<std::shared_ptr<const Menu>> menus_;
    std::vector<Limits> rows_;
    std::vector<uint64_t> changed_at_;
    uint64_t changes_ = 0;
    bool is_empty_ = false;
};

// The fewest steps of an offer that give this much credit, and the most that give no more. They are
// infinite if there are none.
double fewest_steps(const Model& model, const Offer& offer, double credit);
double most_steps(const Model& model, const Offer& offer, double credit);

}  // namespace coverpack::supplier
