#include "schemes/relaxation.hpp"

#include "base/random.hpp"
#include "base/safe.hpp"
#include "schemes/primal_simplex.hpp"

namespace coverpack::schemes {
namespace {

using Items = std::vector<uint32_t>;

constexpr double least_gain = 1e-11;  // as a part of the terms that it is the difference of
constexpr size_t items_a_step = 4;    // the best of this many improving items enters
constexpr size_t items_a_poll = 64;
constexpr size_t many_items = 500;

// The Lagrangian bound, which holds at any prices of at least 0. Each term is lowered by more than its
// rounding error, so that the bound is proved. Calls priced(item, its cheapest pattern) on the way.
template <class Priced>
double proved_bound(Patterns& patterns, const std::vector<double>& prices, Priced priced) {
    const size_t m = patterns.dimensions();
    const double operations = 2 * (m + 4), margin = safe::error(1, operations);
    std::vector<End> pattern(m);
    safe::PreciseSum sum;
    double size = 0;
    const auto add = [&](double term) { sum.add(term), size += std::abs(term); };
    for (size_t j = 0; j < m; ++j) add(prices[j] * patterns.needed()[j]);
    for (size_t item = 0; item < patterns.size(); ++item) {
        if (patterns.is_out(item)) continue;
        add(patterns.cheapest(item, prices.data(), pattern.data(), margin));
        priced(item, pattern.data());
    }
    return safe::lower(sum.lower(), size, operations);
}

// A step needs an item that is too dear and one that is too cheap, so the simplex crawls if the two kinds
// come in runs. Long lists are shuffled by blocks, for the cache.
void shuffle(Items& items, Random& random) {
    const size_t block = std::min<size_t>(16, 1 + items.size() / 10'000);
    for (size_t k = 1; k < items.size() / block; ++k) {
        const size_t other = random.below(k + 1);
        for (size_t i = 0; i < block; ++i) std::swap(items[k * block + i], items[other * block + i]);
    }
}

// Replaces the safest patterns by the cheapest at these prices, as far as every row stays met.
void start_near(Patterns& patterns, const double* prices, std::vector<double> spare, std::vector<End>& keys,
                Monitor& monitor) {
    const size_t m = patterns.dimensions();
    std::vector<double> after(m);
    std::vector<End> pattern(m);
    for (size_t item = 0; item < patterns.size(); ++item) {
        if (item % items_a_poll == 0 && monitor.should_stop()) return;
        if (patterns.is_out(item)) continue;
        End* key = &keys[item * m];
        patterns.cheapest(item, prices, pattern.data());
        for (size_t j = 0; j < m; ++j)
            after[j] = spare[j] - patterns.quantity(item, j, key[j]) + patterns.quantity(item, j, pattern[j]);
        if (*std::min_element(after.begin(), after.end()) < 0) continue;
        std::copy(pattern.begin(), pattern.end(), key);
        spare.swap(after);
    }
}

// Chooses the steps of the simplex. It prices the items in turn, so a round costs O(n m) and takes many
// steps.
class PartialPricing {
  public:
    PartialPricing(Patterns& patterns, const std::vector<End>& keys, const double* prices, Monitor& monitor)
        : patterns_(patterns),
          simplex_(patterns, keys, monitor),
          monitor_(monitor),
          // This only guards against cycling: stopping early weakens the bound but keeps it valid.
          steps_left_(1000 + 100 * patterns.size() * patterns.dimensions()),
          best_prices_(prices, prices + patterns.dimensions()),
          pattern_(patterns.dimensions()),
          best_pattern_(patterns.dimensions()) {}

    void run(double gap) {
        Items items;
        for (size_t item = 0; item < patterns_.size(); ++item) {
            if (!patterns_.is_out(item)) items.push_back(item);
        }
        while (sift(items)) {
            if (items.size() >= many_items && gap > 0 && !monitor_.stopped() && proves(gap)) return;
        }
        if (!monitor_.stopped()) best_prices_ = prices();
    }

    std::vector<double> shares() const { return simplex_.basis().shares(patterns_.switches_an_item()); }
    const std::vector<double>& best_prices() const { return best_prices_; }

  private:
    // Prices these items once, and then the few that improved until they no longer do. False if none did.
    bool sift(Items& items) {
        shuffle(items, random_);
        Items improving = round(items);
        const bool few = improving.size() >= 2 * items_a_step && 4 * improving.size() < items.size();
        while (few && sift(improving)) continue;
        return !improving.empty();
    }

    Items round(const Items& items) {
        Items improving;
        size_t best_item = 0;
        double best_gain = 0;
        for (size_t k = 0; k < items.size() && steps_left_ > 0; ++k) {
            if (k % items_a_poll == 0 && monitor_.should_stop()) return {};
            const double found = gain(items[k]);
            if (found > 0) improving.push_back(items[k]);
            if (found > best_gain) best_gain = found, best_item = items[k], best_pattern_.swap(pattern_);
            if (best_gain > 0 && (improving.size() % items_a_step == 0 || k + 1 == items.size())) {
                const bool sound = simplex_.enter(best_item, best_pattern_) && lift_prices();
                steps_left_ = sound ? steps_left_ - 1 : 0;
                best_gain = 0;
            }
        }
        return improving;
    }

    // What the item's cheapest pattern saves on its key.
    double gain(size_t item) {
        const double* prices = simplex_.prices().data();
        const double cheapest = patterns_.cheapest(item, prices, pattern_.data());
        const End* key = simplex_.basis().key(item);
        if (std::equal(pattern_.begin(), pattern_.end(), key)) return 0;
        const double new_cost = patterns_.cost(item, pattern_.data()), cost = patterns_.cost(item, key);
        double paid = 0;
        for (size_t j = 0; j < pattern_.size(); ++j) paid += patterns_.quantity(item, j, key[j]) * prices[j];
        const double saved = cost - paid - cheapest;
        return saved > least_gain * (std::abs(cost + new_cost) + std::abs(paid)) ? saved : 0;
    }

    // A row with a negative price takes its surplus into the basis.
    bool lift_prices() {
        const std::vector<double>& prices = simplex_.prices();
        for (size_t tries = 0; tries < 4 * prices.size(); ++tries) {
            const auto lowest = std::min_element(prices.begin(), prices.end());
            if (*lowest >= 0) break;
            if (!simplex_.enter_surplus(lowest - prices.begin())) return false;
        }
        return true;
    }

    // The basis's prices, made fit for a bound whatever rounding errors did to them.
    std::vector<double> prices() const {
        std::vector<double> prices = simplex_.prices();
        for (double& price : prices) price = price > 0 && price < 1e200 ? price : 0;
        return prices;
    }

    bool proves(double gap) {
        const double bound = proved_bound(patterns_, prices(), [](size_t, const End*) {});
        if (bound > best_bound_) best_bound_ = bound, best_prices_ = prices();
        const auto [cost, rounding] = simplex_.cost();
        return cost + rounding - best_bound_ < gap / 2 * std::min(std::abs(cost), std::abs(best_bound_));
    }

    Patterns& patterns_;
    PrimalSimplex simplex_;
    Monitor& monitor_;
    Random random_;
    size_t steps_left_;
    double best_bound_ = -infinity;
    std::vector<double> best_prices_;
    std::vector<End> pattern_, best_pattern_;
};

}  // namespace

BasicSolution relax(const Problem& problem, const int8_t* decided, const double* prices, double gap,
                    Monitor& monitor) {
    Patterns patterns(problem, decided);
    std::vector<End> keys(problem.n * problem.m);
    const auto spare = patterns.safest(keys.data());
    if (!spare) return {};
    start_near(patterns, prices, *spare, keys, monitor);
    PartialPricing pricing(patterns, keys, prices, monitor);
    pricing.run(gap);
    if (monitor.stopped_by() == Stop::interrupt) return {-infinity, {}, {}, {}};

    BasicSolution found{0, pricing.best_prices(), pricing.shares(), std::vector<double>(problem.switches())};
    const size_t switches = patterns.switches_an_item();
    found.bound = proved_bound(patterns, found.prices, [&](size_t item, const End* pattern) {
        patterns.penalties(&found.flipped[item * switches]);
        for (size_t j = 0, k = item * switches; j < switches; ++j, ++k) {
            if ((found.shares[k] > 0.5) != (pattern[j] != lp::unused)) found.flipped[k] = 0;
        }
    });
    for (double& penalty : found.flipped) penalty = found.bound + safe::lower(penalty, 4);
    return found;
}

}  // namespace coverpack::schemes
