#include "general/program/formulation.hpp"

#include "bids/bounds.hpp"
#include "bids/pieces.hpp"
#include "general/program/rules.hpp"

namespace coverpack::general {
namespace {

class Formulator {
  public:
    explicit Formulator(const BidProblem& problem)
        : problem_(problem), is_switched_(problem.items.size()), counts_line_(problem.bids.size()) {
        for (const Row& row : problem.rows) note_needs(row);
        program_.columns.reserve(problem.items.size() + problem.bids.size());
        made_.variants.reserve(problem.items.size()), made_.variants_of.reserve(problem.items.size());
        made_.shares_of.reserve(problem.bids.size());
        made_.shares.reserve(2 * problem.bids.size());
    }

    Formulation run() {
        const Tier *tier = problem_.tiers.data(), *end = tier + problem_.tiers.size();
        for (uint32_t i = 0; i < problem_.items.size(); ++i) {
            const Tier* first = tier;
            while (tier != end && tier->item == i) ++tier;
            add_item(i, first, tier);
        }
        add_rules(problem_, made_);
        program_.base.resize(program_.columns.size());
        return std::move(made_);
    }

  private:
    void note_needs(const Row& row) {
        if (row.owner != Row::always) is_switched_[row.owner] = true;
        if (row.measure != Measure::selected && row.measure != Measure::lines) return;
        for (const uint32_t k : row.terms)
            (row.measure == Measure::lines ? counts_line_ : is_switched_)[problem_.terms[k].index] = true;
    }

    bool needs_line(uint32_t b) const { return counts_line_[b] || problem_.bids[b].line_cost != 0; }

    bool needs_switch(uint32_t i) const {
        for (const uint32_t b : problem_.items[i].bids) {
            if (needs_line(b) || problem_.windows[problem_.bids[b].windows.first].offset != 0) return true;
        }
        return is_switched_[i];
    }

    uint32_t add_column(double upper, bool is_quantity = false, uint32_t parent = none, double width = 0) {
        const auto index = static_cast<uint32_t>(program_.columns.size());
        Column& column = program_.columns.emplace_back();
        column.upper = upper, column.is_quantity = is_quantity, column.origin = index;
        column.parent = parent, column.width = width;
        return index;
    }

    uint32_t add_child(uint32_t parent, double width) {
        return add_column(width * program_.columns[parent].upper, true, parent, width);
    }

    // A switch that is on exactly if a column is above 0.
    uint32_t add_switch_for(uint32_t column) {
        const uint32_t added = add_column(1);
        program_.add_row({{column, 1}, {added, -1}}, 0, endless);
        program_.add_row({{column, 1}, {added, -whole(program_.columns[column].upper)}}, -endless, 0);
        return added;
    }

    void add_variant(const Item& item, const Tier* tier, bool is_switched) {
        const uint32_t count = add_column(item.max_count);
        const uint32_t selected = item.max_count <= 1 ? count : is_switched ? add_switch_for(count) : none;
        program_.columns[count].cost.add(item.fixed);
        if (tier) program_.columns[selected].cost.add(-tier->amount);
        made_.variants.emplace_back() = {count, selected, tier};
    }

    void add_item(uint32_t i, const Tier* first, const Tier* stop) {
        const Item& item = problem_.items[i];
        const size_t start = made_.variants.size();
        add_variant(item, nullptr, item.max_count > 1 && (first != stop || needs_switch(i)));
        for (const Tier* tier = first; tier != stop; ++tier) add_variant(item, tier, true);
        if (first == stop) program_.columns[made_.variants[start].count].lower = item.min_count;
        made_.variants_of.push_back(span_from(start, made_.variants));
        for (const uint32_t b : item.bids) {
            const size_t first_share = made_.shares.size();
            for (const uint32_t v : made_.variants_of.back()) {
                variant_ = made_.variants[variant_index_ = v];
                item.max_count > 1 ? add_counted_bid(b) : add_bid(b);
            }
            made_.shares_of.push_back(span_from(first_share, made_.shares));
        }
    }

    // Each unit of the column adds a quantity at a unit price, an offset and a number of lines.
    void add_share(const Bid& bid, uint32_t column, double quantity, double unit, double offset, int lines) {
        if (quantity == 0 && offset == 0 && lines == 0) return;
        Money spend, &cost = program_.columns[column].cost;
        if (unit != 0) spend.add(unit, quantity);
        if (offset != 0) spend.add(offset);
        if (lines != 0) cost.add(bid.line_cost, lines);
        cost += spend;
        if (variant_.tier)
            cost += Money(-spend.whole_part() / whole(problem_.rate_scale) * whole(variant_.tier->rate));
        made_.shares.emplace_back() = {column, variant_index_, lines, quantity, spend.whole_part()};
    }

    void add_start(const Bid& bid, uint32_t column, const Window& piece, int sign) {
        add_share(bid, column, sign * piece.lower * bid.pack, piece.unit, sign * piece.offset,
                  piece.lower > 0 ? sign : 0);
    }

    void add_piece(const Bid& bid, uint32_t column, const Window& piece) {
        add_start(bid, column, piece, 1);
        if (piece.upper > piece.lower)
            add_share(bid, add_child(column, piece.upper - piece.lower), bid.pack, piece.unit, 0, 0);
    }

    void add_bid(uint32_t b) {
        const Bid& bid = problem_.bids[b];
        if (bid.windows.size() == 1 && bid.pack == 1 && !needs_line(b)) {
            const Window& only = problem_.windows[bid.windows.first];
            if (only.lower <= only.upper) return add_piece(bid, variant_.count, only);
        }
        list_disjoint_windows(problem_, bid, pieces_);
        if (needs_line(b) && !pieces_.empty() && pieces_[0].lower == 0 && pieces_[0].upper > 0) {
            pieces_.insert(pieces_.begin(), Window(pieces_[0]));
            pieces_[0].upper = 0, pieces_[1].lower = 1;
        }
        if (pieces_.size() == 1) return add_piece(bid, variant_.count, pieces_[0]);
        // A first piece that is a single point holds whenever no other does.
        const bool has_default = !pieces_.empty() && pieces_[0].lower == pieces_[0].upper;
        if (has_default) add_start(bid, variant_.count, pieces_[0], 1);
        std::vector<Entry> choice{{variant_.count, -1}};
        for (size_t k = has_default; k < pieces_.size(); ++k) {
            const uint32_t chosen = add_column(1);
            if (has_default) add_start(bid, chosen, pieces_[0], -1);
            add_piece(bid, chosen, pieces_[k]);
            choice.push_back({chosen, 1});
        }
        program_.add_row(choice, has_default ? -endless : 0, 0);
    }

    void add_counted_bid(uint32_t b) {
        const Bid& bid = problem_.bids[b];
        const Window& window = problem_.windows[bid.windows.first];
        const uint32_t count = variant_.count;
        const double most = window.upper * program_.columns[count].upper;
        const auto is_aligned = [&](double end) { return bid.pack == 1 || std::fmod(end, bid.pack) == 0; };
        uint32_t packs = none;
        if (most <= farthest && is_aligned(window.lower) && is_aligned(window.upper)) {
            add_share(bid, count, window.lower, window.unit, 0, 0);
            if (window.upper > window.lower)
                packs = add_child(count, (window.upper - window.lower) / bid.pack);
        } else {
            packs = add_column(std::floor(std::min(most, farthest) / bid.pack), true);
            program_.add_row({{packs, whole(bid.pack)}, {count, -whole(window.lower)}}, 0, endless);
            program_.add_row({{packs, whole(bid.pack)}, {count, -whole(window.upper)}}, -endless, 0);
        }
        if (packs != none) add_share(bid, packs, bid.pack, window.unit, 0, 0);
        add_share(bid, variant_.selected, 0, 0, window.offset, needs_line(b) && window.lower > 0);
        if (needs_line(b) && window.lower == 0 && packs != none)
            add_share(bid, add_switch_for(packs), 0, 0, 0, 1);
    }

    const BidProblem& problem_;
    std::vector<uint8_t> is_switched_, counts_line_;  // whether a row asks for it
    Formulation made_;
    Program& program_ = made_.program;
    Variant variant_{};  // the one being stated
    uint32_t variant_index_ = 0;
    std::vector<Window> pieces_;  // in packs
};

}  // namespace

Formulation formulate(const BidProblem& problem) { return Formulator(problem).run(); }

Solution Formulation::solution_at(const std::vector<double>& values) const {
    Solution solution{std::vector<uint8_t>(variants_of.size()), std::vector<double>(shares_of.size()),
                      std::vector<int64_t>(variants_of.size())};
    for (size_t i = 0; i < variants_of.size(); ++i) {
        double count = 0;
        for (const uint32_t v : variants_of[i]) count += values[variants[v].count];
        solution.counts[i] = static_cast<int64_t>(std::min(count, 2 * farthest));
        solution.selected[i] = count > 0;
    }
    for (size_t b = 0; b < shares_of.size(); ++b) {
        Int128 quantity = 0;
        for (const uint32_t s : shares_of[b])
            quantity += whole(shares[s].quantity) * whole(values[shares[s].column]);
        solution.quantities[b] = nearest(quantity);
    }
    return solution;
}

}  // namespace coverpack::general
