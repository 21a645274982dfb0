#include "general/program/rules.hpp"

#include <stdexcept>

#include "general/program/lists.hpp"

namespace coverpack::general {
namespace {

Int128 side(double limit) {
    return limit == infinity ? endless : limit == -infinity ? -endless : static_cast<Int128>(limit);
}

class RuleWriter {
  public:
    RuleWriter(const BidProblem& problem, Formulation& made)
        : problem_(problem), made_(made), place_(made.program.columns.size(), none) {
        made.program.entries.reserve(made.program.entries.size() + made.shares.size() +
                                     2 * problem.terms.size());
        made.program.rows.reserve(made.program.rows.size() + problem.dimensions() + problem.rows.size());
        sum_.reserve(std::min(made.shares.size(), place_.size()));
    }

    void run() {
        add_totals();
        for (const Row& row : problem_.rows) add_row(row);
        for (uint32_t i = 0; i < problem_.items.size(); ++i) {
            if (made_.variants_of[i].size() > 1) add_rebates(i);
        }
    }

  private:
    void add(uint32_t column, double weight, Int128 amount = 1) {
        if (amount == 0) return;
        size_ += std::abs(weight * nearest(amount)) * std::max(1.0, made_.program.columns[column].upper);
        if (size_ > 0x1p123)
            throw std::invalid_argument("a limit could add up to more than 1e37 steps: use smaller weights");
        if (place_[column] == none) {
            place_[column] = static_cast<uint32_t>(sum_.size());
            sum_.emplace_back().column = column;
        }
        sum_[place_[column]].value +=
            (std::abs(weight) < 0x1p62 ? whole(weight) : static_cast<Int128>(weight)) * amount;
    }

    void add_measure(Measure measure, uint32_t index, double weight) {
        if (is_by_item(measure)) {
            for (const uint32_t v : made_.variants_of[index]) {
                const Variant& variant = made_.variants[v];
                add(measure == Measure::count ? variant.count : variant.selected, weight);
            }
            return;
        }
        for (const uint32_t s : made_.shares_of[index]) add_share(measure, made_.shares[s], weight);
    }

    void add_share(Measure measure, const Share& share, double weight) {
        add(share.column, weight,
            measure == Measure::lines   ? share.lines
            : measure == Measure::spend ? share.spend
                                        : whole(share.quantity));
    }

    void add_terms(const Row& row) {
        for (const uint32_t k : row.terms)
            add_measure(row.measure, problem_.terms[k].index, problem_.terms[k].weight);
    }

    void finish(double at_least, double at_most) {
        for (const Entry& entry : sum_) place_[entry.column] = none;
        made_.program.add_row(sum_, side(at_least), side(at_most));
        sum_.clear();
        size_ = 0;
    }

    void add_totals() {
        const Lists<uint32_t> bids_in(problem_.dimensions(), [&](auto add) {
            for (uint32_t b = 0; b < problem_.bids.size(); ++b) add(problem_.bids[b].dimension, b);
        });
        for (size_t j = 0; j < problem_.dimensions(); ++j) {
            for (const uint32_t b : bids_in[j]) add_measure(Measure::quantity, b, 1);
            finish(problem_.demand[j] > 0 ? problem_.demand[j] : -infinity, problem_.capacity[j]);
        }
    }

    // The sum of an item that is not selected is 0, so its limits scale with its switch.
    void add_row(const Row& row) {
        if (row.owner == Row::always) return add_terms(row), finish(row.at_least, row.at_most);
        if (row.at_least > -infinity)
            add_terms(row), add_measure(Measure::selected, row.owner, -row.at_least), finish(0, infinity);
        if (row.at_most < infinity)
            add_terms(row), add_measure(Measure::selected, row.owner, -row.at_most), finish(-infinity, 0);
    }

    void add_rebates(uint32_t i) {
        add_measure(Measure::selected, i, 1), finish(-infinity, 1);
        add_measure(Measure::count, i, 1), finish(problem_.items[i].min_count, infinity);
        for (const uint32_t v : made_.variants_of[i]) {
            const Tier* tier = made_.variants[v].tier;
            if (!tier) continue;
            add_threshold(i, v, Measure::spend, tier->from_spend);
            add_threshold(i, v, Measure::quantity, tier->from_quantity);
        }
    }

    void add_threshold(uint32_t i, uint32_t v, Measure measure, double threshold) {
        for (const uint32_t b : problem_.items[i].bids) {
            const double weight =
                measure == Measure::spend ? 1 : problem_.step_size[problem_.bids[b].dimension];
            for (const uint32_t s : made_.shares_of[b]) {
                if (made_.shares[s].variant == v) add_share(measure, made_.shares[s], weight);
            }
        }
        add(made_.variants[v].selected, -threshold);
        finish(0, infinity);
    }

    const BidProblem& problem_;
    Formulation& made_;
    std::vector<Entry> sum_;       // the constraint being written
    std::vector<uint32_t> place_;  // by column, in `sum_`
    double size_ = 0;
};

}  // namespace

void add_rules(const BidProblem& problem, Formulation& formulation) {
    RuleWriter(problem, formulation).run();
}

}  // namespace coverpack::general
