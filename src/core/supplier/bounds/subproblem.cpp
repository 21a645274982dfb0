#include "supplier/bounds/subproblem.hpp"

#include "base/safe.hpp"

namespace coverpack::supplier {

Subproblem::Subproblem(const Model& model, WorkCounter& counter)
    : model_(model), counter_(counter), core_(knapsack_, counter), attractive_(model.lines() + 1) {}

void Subproblem::start(const Domain& domain, uint32_t supplier, const std::vector<double>& prices,
                       std::vector<double>& multipliers) {
    supplier_ = &model_.suppliers[supplier], menu_ = &domain.menu(supplier);
    prices_ = prices.data(), multipliers_ = multipliers.data();
    double factor = 1;
    for_each_deal(domain.deals(supplier),
                  [&](uint32_t deal) { factor = std::min(factor, supplier_->deals[deal].factor); });
    size_t count = 0;
    for (const Range& range : *menu_) {
        attractive_[count] = &range;
        count +=
            !(range.top_price(prices_) <= factor * range.break_even);  // also where that is 0 times infinity
    }
    attractive_count_ = count;
    counter_.spend(10 + menu_->size() / 2);
}

// Starts the part of the net cost that does not depend on the steps.
void Subproblem::start_sum(const Deal& deal) {
    constant_ = deal.fixed, size_ = std::abs(deal.fixed);
    operations_ = static_cast<double>(10 + 3 * deal.rules.size() + supplier_->rows.size());
    for (const auto& [row, weight] : supplier_->rows)
        constant_ -= weight * prices_[row], size_ += std::abs(weight * prices_[row]);
}

void Subproblem::add_limit(const Rule& rule, double multiplier) {
    constant_ -= multiplier * rule.limit, size_ += multiplier * rule.size;
}

double Subproblem::lowered(double value, double operations) const {
    return safe::lower(constant_ + value, size_, operations_ + operations);
}

double Subproblem::solve(const Deal& deal, double enough, double tolerance) {
    if (const double quick = enough < infinity ? screen(deal) : 0; quick >= enough) return quick;
    const size_t kept = deal.rules.size() > 1 ? balance(deal, enough) : 0;
    const double unhindered = relax(deal, kept, enough);
    if (unhindered >= enough || deal.rules.empty() || multiplier(deal, kept) == 0) return unhindered;
    size_ += multiplier(deal, kept) * rule(deal, kept).size;
    const double bound =
        core_.improve(multiplier(deal, kept), rule(deal, kept).limit, enough - constant_, tolerance);
    return lowered(bound, knapsack_.operations());
}

// A quick bound, from the offers' break-even prices. It uses the last multipliers of two kinds of rule: a
// capacity, which lowers each price, and a least spend, which lowers each cost.
double Subproblem::screen(const Deal& deal) {
    start_sum(deal);
    double factor = deal.factor, shift = 0, sum = 0, size = 0;
    for (size_t k = 0; k < deal.rules.size(); ++k) {
        const Rule& own = rule(deal, k);
        const double rate = multiplier(deal, k) * own.common_weight;
        if (own.measure == Measure::quantity && rate > 0) {
            shift += rate;
        } else if (own.measure == Measure::spend && rate < 0 && !own.burdens && factor + rate > 1e-6) {
            factor = safe::lower(factor + rate, 1, 4);
        } else {
            continue;
        }
        add_limit(own, multiplier(deal, k));
    }
    const auto add = [&](const Range& range) {
        const double price = range.top_price(prices_),
                     net = std::min(factor * range.break_even + shift - price, 0.0) * range.most_credit;
        sum += net, size += 2 * (std::abs(price) + shift) * range.most_credit - net;
    };
    if (factor < deal.factor) {
        std::for_each(menu_->begin(), menu_->end(), add);
    } else {
        for (size_t k = 0; k < attractive_count_; ++k) add(*attractive_[k]);
    }
    size_ += size;
    return lowered(sum, static_cast<double>(menu_->size()));
}

// Sets each rule's multiplier in turn, given the others, and returns the rule that matters most.
size_t Subproblem::balance(const Deal& deal, double enough) {
    const size_t count = deal.rules.size();
    for (size_t turn = 0, settled = 0; turn < 3 * count && settled < count; ++turn) {
        const size_t k = turn % count;
        const double before = multiplier(deal, k);
        if (relax(deal, k, enough) >= enough) return k;
        settled = multiplier(deal, k) == before ? settled + 1 : 1;
    }
    const auto weight = [&](size_t k) {
        return multiplier(deal, k) * std::max(1.0, std::abs(rule(deal, k).limit));
    };
    size_t kept = 0;
    for (size_t k = 1; k < count; ++k) kept = weight(k) > weight(kept) ? k : kept;
    return kept;
}

// Returns the bound without the kept rule, or infinity if that cannot hold. Unless the bound is enough, it
// also finds the rule's multiplier.
double Subproblem::relax(const Deal& deal, size_t kept, double enough) {
    set_up(deal, kept, false);
    const double bound = lowered(knapsack_.pick_cheapest(), knapsack_.operations());
    if (bound >= enough || deal.rules.empty()) return bound;
    const Rule& own = rule(deal, kept);
    weigh(own);
    if (own.rewards && listed_.size() < menu_->size() && knapsack_.picked_load() > own.limit) {
        set_up(deal, kept, true);
        knapsack_.pick_cheapest();
        weigh(own);
    }
    const double found = knapsack_.relax(own.limit);
    if (found == infinity) return infinity;
    counter_.spend(found > 0 ? 4 * knapsack_.runs.size() : 0);
    multiplier(deal, kept) = found;
    return bound;
}

double Subproblem::price_all_rules(const Deal& deal) {
    set_up(deal, deal.rules.size(), true);
    return lowered(knapsack_.pick_cheapest(), 2 * knapsack_.operations() + operations_);
}

// Lists the offers at their net costs, with all rules but the kept one priced.
void Subproblem::set_up(const Deal& deal, size_t kept, bool with_all) {
    const auto is_priced = [&](size_t k) { return k != kept && multiplier(deal, k) > 0; };
    for (size_t k = 0; k < deal.rules.size(); ++k) with_all |= is_priced(k) && rule(deal, k).rewards;
    listed_.assign(attractive_.data(), attractive_.data() + (with_all ? 0 : attractive_count_));
    if (with_all) {
        for (const Range& range : *menu_) listed_.push_back(&range);
    }
    start_sum(deal);
    list_runs(deal.factor);
    for (size_t k = 0; k < deal.rules.size(); ++k) {
        if (!is_priced(k)) continue;
        weigh(rule(deal, k));
        knapsack_.charge(multiplier(deal, k));
        add_limit(rule(deal, k), multiplier(deal, k));
    }
    counter_.spend(3 * knapsack_.runs.size());
}

void Subproblem::list_runs(double factor) {
    uint32_t count = 0;
    for (const Range* range : listed_) count += range->pieces.size();
    knapsack_.runs.resize(count), knapsack_.groups.resize(listed_.size());
    Knapsack::Run* runs = knapsack_.runs.data();
    Knapsack::Group* group = knapsack_.groups.data();
    double size = 0;
    count = 0;
    for (const Range* range : listed_) {
        const double price = prices_[range->line], line_cost = model_.offers[range->offer].line_cost;
        const double for_half = range->halves_rate > 0 ? prices_[range->halves_row] : 0;
        group++->runs = {count, count + range->pieces.size()};
        for (const uint32_t p : range->pieces) {
            const Piece& piece = model_.pieces[p];
            Knapsack::Run& run = runs[count++];
            run.from = std::max(range->low, piece.from), run.to = std::min(range->high, piece.to),
            run.piece = p;
            run.cost.base = factor * piece.spend.base + line_cost * piece.used.base -
                            price * piece.credit.base - for_half * piece.halves.base;
            run.cost.slope = factor * piece.spend.slope + line_cost * piece.used.slope -
                             price * piece.credit.slope - for_half * piece.halves.slope;
        }
        size += range->size + std::abs(price) * range->most_credit + 2 * std::abs(for_half);
    }
    size_ += size;
}

void Subproblem::weigh(const Rule& rule) {
    for (size_t g = 0; g < listed_.size(); ++g) {
        const uint32_t offer = listed_[g]->offer;
        for (const uint32_t r : knapsack_.groups[g].runs) {
            Knapsack::Run& run = knapsack_.runs[r];
            run.load = rule.load(offer, model_.offers[offer], model_.pieces[run.piece]);
        }
    }
}

// Its cost includes what the priced rules add, so that its net cost is the knapsack's.
void Subproblem::read_pattern(uint32_t deal, Pattern& pattern) const {
    pattern.deal = deal;
    pattern.cost = constant_;
    pattern.entries.clear();
    for (size_t g = 0; g < listed_.size(); ++g) {
        const Knapsack::Group& group = knapsack_.groups[g];
        if (group.steps == 0) continue;
        const Knapsack::Run& run = knapsack_.runs[group.picked];
        const double credit = model_.pieces[run.piece].credit.at(group.steps);
        pattern.cost += run.cost.at(group.steps);
        pattern.entries.push_back({listed_[g]->line, listed_[g]->offer, credit, group.steps});
    }
    for (size_t k = 0, lines = pattern.entries.size(); k < lines; ++k) {
        const auto [line, offer, credit, steps] = pattern.entries[k];
        if (const uint32_t row = model_.halves_rows[line]; row != none)
            pattern.entries.push_back({row, none, credit < model_.rows[line].least ? 1.0 : 2.0, 0});
    }
    for (const auto& [row, weight] : supplier_->rows) pattern.entries.push_back({row, none, weight, 0});
    for (const Pattern::Entry& entry : pattern.entries) pattern.cost += prices_[entry.row] * entry.credit;
}

}  // namespace coverpack::supplier
