#include "supplier/model.hpp"

#include <utility>

#include "base/safe.hpp"
#include "bids/pieces.hpp"
#include "supplier/scope.hpp"

namespace coverpack::supplier {
namespace {

class Builder {
  public:
    explicit Builder(const BidProblem& problem)
        : problem_(problem), own_rows_(problem.items.size()), single_source_(problem.dimensions()) {
        model_.problem = &problem;
        model_.suppliers.resize(problem.items.size());
        model_.offers.reserve(problem.bids.size());
        model_.pieces.reserve(problem.windows.size());
    }

    std::optional<Model> build() {
        add_rows();
        for (uint32_t i = 0; i < problem_.items.size(); ++i) {
            add_deals(i);
            add_offers(i);
            measure(model_.suppliers[i]);
        }
        model_.ceiling = safe::upper(model_.ceiling, static_cast<double>(model_.offers.size()) + 1e6);
        if (!fits_ || *std::max_element(row_sizes_.begin(), row_sizes_.end()) > largest_sum)
            return std::nullopt;
        return std::move(model_);
    }

  private:
    void add_rows() {
        for (size_t j = 0; j < problem_.dimensions(); ++j)
            model_.rows.push_back({problem_.demand[j], problem_.capacity[j]});
        const Scopes scopes(problem_);
        for (const Row& row : problem_.rows) {
            const Scope scope = scopes.of(row);
            if (scope == Scope::selection) {
                add_selection_row(row);
            } else if (scope == Scope::supplier) {
                own_rows_[row.owner != Row::always ? row.owner : first_bid(row).item].push_back(&row);
            } else {
                const uint32_t line = first_bid(row).dimension;
                single_source_[line] = true;
                model_.rows[line].most = model_.rows[line].least;
            }
        }
        add_halves_rows();
        row_sizes_.resize(model_.rows.size() + 1);
    }

    // Not where a long range starts at 0: a single step would count as a half, and the range would be cut in
    // two.
    void add_halves_rows() {
        std::vector<bool> has_part(problem_.dimensions()), is_fine(has_part);
        for (const Bid& bid : problem_.bids) {
            const double demand = problem_.demand[bid.dimension];
            for (const uint32_t k : bid.windows) {
                const Window& window = problem_.windows[k];
                if (window.upper > 0 && window.upper < demand) has_part[bid.dimension] = true;
                if (window.lower == 0 && std::min(window.upper, demand) > long_range * bid.pack)
                    is_fine[bid.dimension] = true;
            }
        }
        for (size_t j = 0; j < has_part.size(); ++j) {
            const bool helps =
                has_part[j] && !is_fine[j] && problem_.demand[j] > 2 && model_.rows[j].most == infinity;
            model_.halves_rows.push_back(helps ? static_cast<uint32_t>(model_.rows.size()) : none);
            if (helps) model_.rows.push_back({2, infinity});
        }
    }

    const Bid& first_bid(const Row& row) const {
        return problem_.bids[problem_.terms[row.terms.first].index];
    }

    void add_selection_row(const Row& row) {
        const auto index = static_cast<uint32_t>(model_.rows.size());
        model_.rows.push_back({row.at_least, row.at_most});
        for (const uint32_t k : row.terms) {
            const auto& [item, weight] = problem_.terms[k];
            if (weight != 0) model_.suppliers[item].rows.push_back({index, weight});
        }
    }

    void add_deals(uint32_t i) {
        const Item& item = problem_.items[i];
        Supplier& supplier = model_.suppliers[i];
        const size_t first_rule = model_.rules.size();
        bool may_close = item.min_count < 1;
        Deal listed{item.fixed, 1, {}};
        for (const Row* row : own_rows_[i]) {
            may_close &= row->owner != Row::always || (row->at_least <= 0 && row->at_most >= 0);
            std::vector<double> weights(item.bids.size());
            for (const uint32_t k : row->terms)
                weights[problem_.terms[k].index - item.bids.first] = problem_.terms[k].weight;
            if (row->at_most < infinity)
                add_rule(listed, {row->measure, row->at_most, item.bids.first, weights});
            for (double& weight : weights) weight = -weight;
            if (row->at_least > -infinity)
                add_rule(listed, {row->measure, -row->at_least, item.bids.first, weights});
        }
        supplier.deals = {Deal{0, 0, {}}, listed};
        for (; tier_ < problem_.tiers.size() && problem_.tiers[tier_].item == i; ++tier_)
            supplier.deals.push_back(deal_for(problem_.tiers[tier_], listed));
        for (Deal& deal : supplier.deals) {
            deal.first_multiplier = std::exchange(model_.multipliers, model_.multipliers + deal.rules.size());
            supplier.has_several_rules |= deal.rules.size() > 1;
        }
        supplier.rules = span_from(first_rule, model_.rules);
        supplier.allowed = (item.max_count < 1 ? 0 : (Deals{1} << supplier.deals.size()) - 2) | may_close;
    }

    Deal deal_for(const Tier& tier, Deal deal) {
        const Span bids = problem_.items[tier.item].bids;
        deal.fixed -= tier.amount;
        deal.factor = (problem_.rate_scale - tier.rate) / problem_.rate_scale;
        std::vector<double> weights(bids.size(), -1);
        if (tier.from_spend > 0) add_rule(deal, {Measure::spend, -tier.from_spend, bids.first, weights});
        for (const uint32_t b : bids)
            weights[b - bids.first] = -problem_.step_size[problem_.bids[b].dimension];
        if (tier.from_quantity > 0)
            add_rule(deal, {Measure::quantity, -tier.from_quantity, bids.first, weights});
        return deal;
    }

    // Of two rules on the same sum, a deal keeps the tighter.
    void add_rule(Deal& deal, Rule rule) {
        const auto twin = std::find_if(deal.rules.begin(), deal.rules.end(), [&](uint32_t r) {
            return model_.rules[r].measure == rule.measure && model_.rules[r].weights == rule.weights;
        });
        if (twin != deal.rules.end()) {
            if (model_.rules[*twin].limit <= rule.limit) return;
            deal.rules.erase(twin);
        }
        deal.rules.push_back(static_cast<uint32_t>(model_.rules.size()));
        find_signs(rule);
        model_.rules.push_back(std::move(rule));
    }

    void find_signs(Rule& rule) const {
        const auto& weights = rule.weights;
        if (!weights.empty() && std::equal(weights.begin() + 1, weights.end(), weights.begin()))
            rule.common_weight = weights[0];
        for (uint32_t k = 0; k < rule.weights.size(); ++k) {
            bool may_be_negative = false;
            for (const uint32_t w : problem_.bids[rule.first_offer + k].windows)
                may_be_negative |= rule.measure == Measure::spend && may_pay_back(problem_.windows[w]);
            rule.rewards |= may_be_negative || rule.weights[k] < 0;
            rule.burdens |= may_be_negative || rule.weights[k] > 0;
        }
    }

    void add_offers(uint32_t i) {
        Supplier& supplier = model_.suppliers[i];
        supplier.offers = problem_.items[i].bids;
        const bool counts_lines = std::any_of(own_rows_[i].begin(), own_rows_[i].end(),
                                              [](const Row* row) { return row->measure == Measure::lines; });
        for (const uint32_t b : supplier.offers) {
            const Bid& bid = problem_.bids[b];
            const size_t first = model_.pieces.size();
            list_disjoint_windows(problem_, bid, windows_);
            for (const Window& window : windows_) add_pieces(b, window, counts_lines || bid.line_cost > 0);
            if (model_.pieces.size() == first) {
                supplier.allowed &= closed;
                model_.pieces.push_back({});
            }
            model_.offers.push_back(
                {i, bid.dimension, bid.pack, bid.line_cost, span_from(first, model_.pieces)});
            join_lot(model_.offers.back());
            supplier.has_minimums |= model_.pieces[first].from > 0;
        }
    }

    // Cuts a window where the credit stops growing, and after 0 if it matters whether the offer is used.
    void add_pieces(uint32_t b, Window window, bool is_counted) {
        const Bid& bid = problem_.bids[b];
        const double demand = problem_.demand[bid.dimension], covering = std::ceil(demand / bid.pack);
        const bool is_single = single_source_[bid.dimension];
        const bool has_halves = model_.halves_rows[bid.dimension] != none;
        const auto add = [&](double from, double to, Affine credit, double halves = 0) {
            const Affine spend{window.offset, window.unit * bid.pack}, used{is_counted ? 1.0 : 0.0, 0};
            if (from <= to) model_.pieces.push_back({from, to, spend, credit, {halves, 0}, used});
        };
        if (window.lower == 0 && (is_counted || is_single || has_halves || window.upper == 0)) {
            model_.pieces.push_back({});
            window.lower = 1;
        }
        if (is_single) return add(std::max(window.lower, covering), window.upper, {demand, 0});
        if (problem_.capacity[bid.dimension] < infinity)
            return add(window.lower, window.upper, {0, bid.pack});
        const double within = has_halves ? covering - 1 : std::floor(demand / bid.pack);
        add(window.lower, std::min(window.upper, within), {0, bid.pack}, has_halves);
        add(std::max(window.lower, within + 1), window.upper, {demand, 0}, 2 * has_halves);
    }

    // Nothing or one quantity: that is a single piece with a single step.
    void join_lot(Offer& offer) {
        if (offer.pieces.size() != 2) return;
        Piece& nothing = model_.pieces[offer.pieces.first];
        const Piece lot = model_.pieces.back();
        if (nothing.to > 0 || lot.from < lot.to) return;
        const auto at_once = [&](const Affine& value) { return Affine{0, value.at(lot.to)}; };
        nothing = {0, 1, at_once(lot.spend), at_once(lot.credit), at_once(lot.halves), at_once(lot.used)};
        fits_ &= !problem_.whole_money || lot.spend.size(lot.to) <= largest_sum;
        offer.pack *= lot.to;
        --offer.pieces.stop;
        model_.pieces.pop_back();
    }

    // Works out how large the sums can get.
    void measure(const Supplier& supplier) {
        double fixed = 0;
        for (const Deal& deal : supplier.deals) fixed = std::max(fixed, std::abs(deal.fixed));
        model_.ceiling += fixed;
        for (const auto& [row, weight] : supplier.rows) row_sizes_[row] += std::abs(weight);
        for (const uint32_t k : supplier.offers) {
            const Offer& offer = model_.offers[k];
            const Piece& last = model_.pieces[offer.pieces.stop - 1];
            fits_ &= last.to * offer.pack <= largest_sum;
            row_sizes_[offer.line] += last.credit.at(last.to);
            model_.ceiling += offer.line_cost + largest_of(offer, [](const Piece& p) { return p.spend; });
        }
        for (const uint32_t r : supplier.rules) measure(model_.rules[r], supplier.offers);
    }

    void measure(Rule& rule, Span offers) {
        rule.size = std::abs(rule.limit);
        for (const uint32_t k : offers) {
            const Offer& offer = model_.offers[k];
            rule.size += largest_of(offer, [&](const Piece& piece) { return rule.load(k, offer, piece); });
        }
        fits_ &= rule.size <= largest_sum;
    }

    template <class Of>
    double largest_of(const Offer& offer, Of of) const {
        double size = 0;
        for (const uint32_t p : offer.pieces)
            size = std::max(size, of(model_.pieces[p]).size(model_.pieces[p].to));
        return size;
    }

    const BidProblem& problem_;
    Model model_;
    std::vector<std::vector<const Row*>> own_rows_;
    std::vector<bool> single_source_;
    std::vector<double> row_sizes_;
    std::vector<Window> windows_;
    size_t tier_ = 0;
    bool fits_ = true;
};

}  // namespace

std::optional<Model> model_of(const BidProblem& problem) { return Builder(problem).build(); }

}  // namespace coverpack::supplier
