#include "relaxation.hpp"

#include <utility>

#include "basis.hpp"
#include "patterns.hpp"

namespace coverpack::schemes {
namespace {

constexpr double least_gain = 1e-11;  // as a part of the terms that it is the difference of
constexpr size_t items_a_step = 16;   // the best of this many improving items enters
constexpr size_t long_round = 1000;   // steps

// The Lagrangian bound, which holds at any prices of at least 0. Each term is lowered by more than its
// rounding error, so that the bound is proved.
double proved_bound(Patterns& patterns, const std::vector<double>& prices, double* rise = nullptr,
                    const double* shares = nullptr) {
    const size_t m = patterns.dimensions(), switches = patterns.switches_an_item();
    const double margin = 2 * (m + 4) * epsilon;
    std::vector<Level> pattern(m);
    long double sum = 0, size = 0;
    const auto add = [&](double term) { sum += term, size += std::abs(term); };
    for (size_t j = 0; j < m; ++j) add(prices[j] * patterns.needed(j));
    for (size_t item = 0; item < patterns.items(); ++item) {
        if (patterns.is_out(item)) continue;
        add(patterns.cheapest(item, prices.data(), pattern.data(), margin));
        if (!rise) continue;
        patterns.penalties(item, pattern.data(), rise + item * switches);
        for (size_t j = 0, k = item * switches; j < switches; ++j, ++k) {
            const bool agrees = (shares[k] > 0.5) == (pattern[j] != Level::off);
            rise[k] = agrees ? rise[k] * (1 - margin) : 0;
        }
    }
    const auto summing = (patterns.items() + m) * std::numeric_limits<long double>::epsilon();
    const auto bound = static_cast<double>(sum - (margin + summing) * size);
    return std::isfinite(bound) ? bound : std::numeric_limits<double>::lowest();
}

// The primal simplex. It prices the items in turn, so a round costs O(n m) and takes many steps.
class Simplex {
  public:
    Simplex(Patterns& patterns, std::vector<Level> keys, Monitor& monitor)
        : patterns_(patterns),
          basis_(patterns, std::move(keys)),
          monitor_(monitor),
          pattern_(patterns.dimensions()),
          best_pattern_(patterns.dimensions()),
          weights_(patterns.dimensions()) {}

    void run(double gap) {
        // The limit only guards against cycling: stopping early weakens the bound but keeps it valid.
        const size_t most_rounds = 200 + 50 * patterns_.dimensions() * items_a_step;
        for (size_t rounds = 0; rounds < most_rounds; ++rounds) {
            const size_t steps = round();
            if (steps == 0 || (steps >= long_round && proves(gap))) return;
        }
    }

    const Basis& basis() const { return basis_; }

    std::vector<double> prices() const {
        std::vector<double> prices = basis_.prices();
        for (double& price : prices) price = price > 0 && price < 1e200 ? price : 0;
        return prices;
    }

  private:
    // Returns the number of steps, or 0 if the simplex has to end.
    size_t round() {
        const size_t n = patterns_.items();
        size_t steps = 0, improving = 0, best_item = 0;
        double best_gain = 0;
        for (size_t item = 0; item < n; ++item) {
            if (item % 64 == 0 && monitor_.should_stop()) return 0;
            const double found = patterns_.is_out(item) ? 0 : gain(item);
            improving += found > 0;
            if (found > best_gain) best_gain = found, best_item = item, best_pattern_.swap(pattern_);
            if (improving == items_a_step || (improving > 0 && item + 1 == n)) {
                if (!basis_.enter(best_item, best_pattern_.data()) || !lift_prices()) return 0;
                ++steps, improving = 0, best_gain = 0;
            }
        }
        return steps;
    }

    // What the item's cheapest pattern saves on its key.
    double gain(size_t item) {
        const double* prices = basis_.prices().data();
        const double cheapest = patterns_.cheapest(item, prices, pattern_.data());
        if (std::equal(pattern_.begin(), pattern_.end(), basis_.key(item))) return 0;
        const double cost = patterns_.column(item, basis_.key(item), weights_.data());
        double paid = 0;
        for (size_t j = 0; j < weights_.size(); ++j) paid += prices[j] * weights_[j];
        const double saved = cost - paid - cheapest;
        const double size =
            std::abs(cost) + std::abs(patterns_.column(item, pattern_.data(), weights_.data()));
        return saved > least_gain * (size + std::abs(paid)) ? saved : 0;
    }

    // A row with a negative price takes its surplus into the basis.
    bool lift_prices() {
        const std::vector<double>& prices = basis_.prices();
        for (size_t tries = 0; tries < prices.size(); ++tries) {
            const auto lowest = std::min_element(prices.begin(), prices.end());
            if (*lowest >= 0) break;
            if (!basis_.enter_surplus(lowest - prices.begin())) return false;
        }
        return true;
    }

    bool proves(double gap) {
        const double cost = basis_.cost(), bound = proved_bound(patterns_, prices());
        return cost + basis_.cost_of_split_items() - bound <
               gap / 2 * std::min(std::abs(cost), std::abs(bound));
    }

    Patterns& patterns_;
    Basis basis_;
    Monitor& monitor_;
    std::vector<Level> pattern_, best_pattern_;
    std::vector<double> weights_;
};

}  // namespace

Relaxation relax(const Problem& problem, const int8_t* decided, double gap, Monitor& monitor) {
    Patterns patterns(problem, decided);
    std::vector<Level> keys(problem.n * problem.m);
    if (!patterns.safest(keys.data())) return {};
    Simplex simplex(patterns, std::move(keys), monitor);
    simplex.run(gap);

    Relaxation found{0, simplex.prices(), simplex.basis().shares(), std::vector<double>(problem.switches())};
    found.bound = proved_bound(patterns, found.prices, found.flipped.data(), found.shares.data());
    for (double& bound : found.flipped) bound += found.bound;
    return found;
}

}  // namespace coverpack::schemes
