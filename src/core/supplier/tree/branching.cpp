#include "supplier/tree/branching.hpp"

#include <tuple>

namespace coverpack::supplier {
namespace {

constexpr double least_mixture = 0.02;  // less weight than this is only the bundle method's noise

Deals from_deal(double first) { return ~Deals{0} << static_cast<int>(first); }
double moved_weight(const Branch& branch, bool upper) {
    return upper ? 1 - branch.upper_weight : branch.upper_weight;
}

}  // namespace

void Branch::apply(Domain& domain, bool upper) const {
    if (offer == none)
        return domain.keep_deals(supplier, upper ? from_deal(first_upper) : ~from_deal(first_upper));
    if (upper) domain.keep_deals(supplier, ~closed);
    domain.narrow(supplier, [&](const Range& range) {
        if (range.offer != offer) return Interval{0, infinity};
        return upper ? Interval{first_upper, infinity} : Interval{0, first_upper - 1};
    });
}

void record_gain(PseudoCosts& costs, const Branch& branch, bool upper, double gain) {
    const double moved = moved_weight(branch, upper) * branch.stake;
    if (branch.offer == none && moved_weight(branch, upper) >= least_mixture && moved > 0)
        costs.observe(branch.supplier, upper, gain / moved);
}

Branch best_of(const std::vector<Branch>& branches, const PseudoCosts& costs) {
    const auto promise = [&](const Branch& branch, bool upper) {
        const auto [gain, weight] = costs.overall(upper);
        const double usual = gain > 0 ? gain / weight : 1;
        const double rate = branch.offer != none ? 1 : costs.rate(branch.supplier, upper, usual, 0.2);
        return rate * moved_weight(branch, upper) * branch.stake;
    };
    return *std::max_element(branches.begin(), branches.end(), [&](const Branch& a, const Branch& b) {
        return promise(a, false) * promise(a, true) < promise(b, false) * promise(b, true);
    });
}

void Branching::list_mixed_deals(const Domain& domain, const Bundle& bundle,
                                 std::vector<Branch>& branches) const {
    branches.clear();
    for (const uint32_t i : domain.suppliers()) {
        if (domain.is_decided(i)) continue;
        Branch best{i};
        for_each_deal(domain.deals(i) & (domain.deals(i) - 1), [&](uint32_t deal) {
            const double weight = bundle.weight_of(i, ~Deals{0} << deal);
            if (weight * (1 - weight) > best.upper_weight * (1 - best.upper_weight))
                best.first_upper = deal, best.upper_weight = weight;
        });
        if (std::min(best.upper_weight, 1 - best.upper_weight) < least_mixture) continue;
        for (const Pattern::Entry& entry : bundle.heaviest(i, from_deal(best.first_upper))->entries)
            best.stake += scaling_.worth(entry.row) * std::abs(entry.credit);
        branches.push_back(best);
    }
}

void Branching::list_mixed_offers(const Domain& domain, const Bundle& bundle, std::vector<Branch>& branches) {
    branches.clear();
    for (const uint32_t i : domain.suppliers()) {
        uses_.clear();
        const double weight = bundle.weight_of(i, ~closed);
        for (const Column& column : bundle.columns[i]) {
            if (column.weight == 0 || column.weight == weight) continue;
            for (const Pattern::Entry& entry : column.entries)
                uses_.push_back({entry.offer, entry.steps, column.weight});
        }
        std::sort(uses_.begin(), uses_.end(), [](const Use& a, const Use& b) {
            return std::tuple(a.offer, a.steps, a.weight) < std::tuple(b.offer, b.steps, b.weight);
        });
        for (const Use *first = uses_.data(), *end = first + uses_.size();
             first != end && first->offer != none;) {
            const Use* stop =
                std::find_if(first, end, [&](const Use& use) { return use.offer != first->offer; });
            const Branch branch = split_offer(*domain.range_of(first->offer), first, stop, weight);
            if (branch.stake > 0 && std::min(branch.upper_weight, 1 - branch.upper_weight) > 1e-3)
                branches.push_back(branch);
            first = stop;
        }
    }
}

// Splits at the mean, or at the nearest end of a piece that has uses on both sides. The patterns that are not
// among the uses have 0 steps.
Branch Branching::split_offer(const Range& range, const Use* first, const Use* stop, double weight) const {
    double mean = 0, unused = weight;
    for (const Use* use = first; use != stop; ++use)
        mean += use->steps * use->weight / weight, unused -= use->weight;
    const double fewest = range.low == 0 && unused > 1e-9 ? 0 : first->steps, most = stop[-1].steps;
    if (fewest == most) return {};
    const Offer& offer = model_.offers[range.offer];
    const Piece &low = model_.piece_at(offer, fewest), &high = model_.piece_at(offer, most);
    Branch branch{offer.supplier, range.offer, std::clamp(std::floor(mean) + 1, fewest + 1, most)};
    if (&low != &high)
        branch.first_upper = std::max((&low + 1)->from, model_.piece_at(offer, branch.first_upper).from);
    double upper_mean = 0;
    for (const Use* use = first; use != stop; ++use) {
        if (use->steps >= branch.first_upper)
            branch.upper_weight += use->weight, upper_mean += use->weight * use->steps;
    }
    const double spread =
        (upper_mean / branch.upper_weight - mean) / std::max(1e-9, 1 - branch.upper_weight / weight);
    const bool is_lumpy = &low != &high || range.high - range.low <= long_range;
    const double per_step = std::max(1.0, range.most_credit / range.high);
    branch.stake = scaling_.worth(range.line) * per_step * (is_lumpy ? spread : 1);
    return branch;
}

std::optional<Branch> Branching::closest_deal(const Domain& domain, const Bundle& bundle,
                                              const std::vector<double>& regrets) const {
    Branch branch;
    for (const uint32_t i : domain.suppliers()) {
        if (!domain.is_decided(i) && (branch.supplier == none || regrets[i] < regrets[branch.supplier]))
            branch.supplier = i;
    }
    if (branch.supplier == none) return std::nullopt;
    const Deals deals = domain.deals(branch.supplier);
    const Column* taken = bundle.heaviest(branch.supplier, deals);
    branch.first_upper = std::max<uint32_t>(taken ? taken->deal : 0, __builtin_ctzll(deals & (deals - 1)));
    branch.upper_weight = bundle.weight_of(branch.supplier, from_deal(branch.first_upper));
    return branch;
}

std::optional<Branch> Branching::any_offer(const Domain& domain) const {
    std::optional<Branch> best;
    for (const uint32_t i : domain.suppliers()) {
        for (const Range& range : domain.menu(i)) {
            const double stake = scaling_.worth(range.line) * (1 + range.most_credit - range.least_credit);
            if (!range.is_free() || (best && stake <= best->stake)) continue;
            const double middle = range.is_linear()
                                      ? std::floor((range.low + range.high) / 2) + 1
                                      : model_.pieces[range.pieces.first + range.pieces.size() / 2].from;
            best = Branch{i, range.offer, middle, 0, stake};
        }
    }
    return best;
}

}  // namespace coverpack::supplier
