#include "assignment/alike/column_generation.hpp"

#include "base/safe.hpp"
#include "base/settings.hpp"

namespace coverpack::assignment {
namespace {

constexpr double wanted_penalty = 100;  // times the largest profit

size_t pricing_width(const Model& model, size_t pieces, const Settings& settings) {
    const size_t affordable = model.memory / 4 / sizeof(double) / (pieces + 1);
    return std::max<size_t>(std::min(affordable, settings.exact_table_width), 1);
}

}  // namespace

bool ColumnGeneration::fits(const Model& model, size_t pieces) {
    constexpr size_t most_rows = 2000;
    return pieces + model.m <= most_rows && PatternMaster::bytes(pieces + model.m) <= model.memory / 4;
}

ColumnGeneration::ColumnGeneration(const Model& model, const std::vector<PackingPiece>& pieces,
                                   const Monitor& monitor)
    : pieces_(pieces),
      master_(pieces.size(), model.m),
      pricing_(pieces, model.m, pricing_width(model, pieces.size(), monitor.settings())),
      found_(model.m),
      worths_(model.m) {
    double largest = 0;
    for (const PackingPiece& piece : pieces) {
        largest = std::max(largest, std::abs(piece.profit));
        if (!piece.is_required) scale_ = std::max(scale_, piece.profit);
    }
    if (scale_ == 0) scale_ = largest > 0 ? largest : 1;
}

void ColumnGeneration::enter(PackingNode& node, WorkCounter& effort) {
    std::vector<double> penalties(pieces_.size());
    for (Index k = 0; k < pieces_.size(); ++k) {
        if (node.state(k) == PackingNode::open) penalties[k] = pieces_[k].profit / scale_;
        if (node.state(k) == PackingNode::wanted) penalties[k] = wanted_penalty;
        node.prices[k] = std::min(node.prices[k], penalties[k] * scale_);
    }
    master_.restrict(penalties, [&](const Pattern& pattern) { return node.admits(pattern); }, effort);
    value_ = evaluate(node, node.prices, effort);
    node.bound = std::max(node.bound, value_);
}

double ColumnGeneration::evaluate(const PackingNode& node, const std::vector<double>& prices,
                                  WorkCounter& effort) {
    safe::Sum bound;
    for (Index k = 0; k < pieces_.size(); ++k) {
        const int state = node.state(k);
        if (state == PackingNode::dropped) continue;
        bound.add(-pieces_[k].profit);
        if (state == PackingNode::open) bound.add(std::min(prices[k], pieces_[k].profit));
        if (state == PackingNode::wanted) bound.add(prices[k]);
    }
    pricing_.fill_table(node, prices, effort);
    for (Index bin = 0; bin < found_.size(); ++bin) {
        found_[bin].bin = bin;
        worths_[bin] = pricing_.best(found_[bin], effort);
        bound.add(-worths_[bin]);
    }
    return bound.lower();
}

bool ColumnGeneration::improve(PackingNode& node, double threshold, WorkCounter& effort) {
    if (node.bound > threshold || !master_.solve(effort)) return false;
    double blended = master_.charge() * scale_;
    for (Index k = 0; k < pieces_.size(); ++k)
        blended -= node.state(k) == PackingNode::dropped ? 0 : pieces_[k].profit;
    if (blended <= threshold && blended - value_ < tolerance()) return false;

    std::vector<double> prices(pieces_.size());
    for (const double smoothing : {0.8, 0.4, 0.0}) {
        for (Index k = 0; k < pieces_.size(); ++k) {
            const double price = std::max(master_.price(k), 0.0) * scale_;
            prices[k] = node.is_loose(k) ? smoothing * node.prices[k] + (1 - smoothing) * price : 0;
        }
        if (const double bound = evaluate(node, prices, effort); bound > value_) {
            value_ = bound, node.prices = prices;
            node.bound = std::max(node.bound, bound);
            if (bound > threshold) return false;
        }
        bool is_extended = false;
        for (const Pattern& pattern : found_) is_extended |= master_.add(pattern, effort);
        if (is_extended) return true;
    }
    return false;
}

bool ColumnGeneration::fix_pieces(PackingNode& node, double threshold, WorkCounter& effort) {
    const double allowance = safe::upper_sum(threshold, -evaluate(node, node.prices, effort));
    for (Index k = 0; k < pieces_.size(); ++k) {
        if (node.state(k) != PackingNode::open) continue;
        const double profit = pieces_[k].profit, price = node.prices[k];
        double to_take = infinity;
        for (size_t bin = 0; bin < worths_.size() && to_take > allowance; ++bin) {
            const int64_t rest = node.room(bin) - pieces_[k].size;
            if (rest < 0) continue;
            const double with = safe::upper_sum(std::min(price, profit), pricing_.most_within(rest));
            to_take = std::min(to_take, safe::lower_sum(worths_[bin], -with));
        }
        effort.spend(2 * worths_.size());
        if (to_take > allowance && !node.drop(k)) return false;
        if (safe::lower_sum(profit, -price) > allowance && !node.want(k)) return false;
    }
    return true;
}

}  // namespace coverpack::assignment
