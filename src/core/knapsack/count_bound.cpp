#include "knapsack/count_bound.hpp"

#include "base/safe.hpp"
#include "base/vectorised.hpp"
#include "knapsack/fill_curve.hpp"
#include "knapsack/price.hpp"

namespace coverpack::knapsack {
namespace {

// A bound that closes less than this share of the allowance is not worth refining.
constexpr double negligible = 0.03;

// The relaxation in which each selected candidate earns a bonus. Both sums are changes to the base.
struct Trial {
    double bonus, price;
    double penalty;  // the dual value above the plain relaxation's, if the count had to stay as it is
    double count;

    // A valid bound on the solutions with at least this count, or at most if the bonus is negative.
    double penalty_at(double wanted) const { return penalty + bonus * wanted; }
};

// The candidates, by columns.
struct Members {
    size_t size;
    std::unique_ptr<double[]> columns{new double[5 * size]};
    double *lower = columns.get(), *upper = lower + size, *unit = upper + size, *fixed = unit + size,
           *base = fixed + size;
};

// Writes the piece that switches each member on, and then those that are left of their windows. Returns the
// end.
COVERPACK_VECTORISED Piece* list_pieces(const Members& members, double bonus, bool flexible, Piece* pieces) {
#pragma omp simd
    for (size_t k = 0; k < members.size; ++k) {
        const Piece first =
            opening(members.lower[k], members.upper[k], members.unit[k], members.fixed[k] - bonus);
        pieces[k].rate = first.rate, pieces[k].width = first.width;
    }
    Piece* end = pieces + members.size;
    for (size_t k = 0; flexible && k < members.size; ++k) {
        if (pieces[k].width < members.upper[k])
            *end++ = {members.unit[k], members.upper[k] - pieces[k].width};
    }
    return end;
}

struct MemberTotals {
    double supplied, tied_width;  // by the pieces below the price, and by those at it
    double count, tied_count;     // of switches that those turn on; the first as a change to the base
    double penalty, size;
};

COVERPACK_VECTORISED MemberTotals add_up(const Members& members, double bonus, double price) {
    double supplied = 0, tied_width = 0, count = 0, tied_count = 0, penalty = 0, size = 0;
    const double *lowers = members.lower, *uppers = members.upper, *units = members.unit;
    const double *charges = members.fixed, *bases = members.base;
    const size_t n = members.size;
#pragma omp simd reduction(+ : supplied, tied_width, count, tied_count, penalty, size)
    for (size_t k = 0; k < n; ++k) {
        const double lower = lowers[k], upper = uppers[k], unit = units[k], fixed = charges[k],
                     base = bases[k];
        const Piece first = opening(lower, upper, unit, fixed - bonus);
        const double rate = first.rate, width = first.width, rest = upper - width;
        supplied += (rate < price ? width : 0) + (unit < price ? rest : 0);
        tied_width += (rate == price ? width : 0) + (unit == price ? rest : 0);
        count += (rate < price ? 1.0 : 0.0) - (base > 0 ? 1.0 : 0.0);
        tied_count += rate == price ? 1.0 : 0.0;
        const double on = fixed - bonus + (unit - price) * (unit < price ? upper : lower),
                     as_base = fixed - bonus + (unit - price) * base;
        penalty += (on < 0 ? on : 0) - (base > 0 ? as_base : 0);
        size += std::abs(fixed) + std::abs(bonus) + std::abs(unit - price) * upper;
    }
    return {supplied, tied_width, count, tied_count, penalty, size};
}

class CountDual {
  public:
    CountDual(const Problem& problem, const GreedyRelaxation& relaxation,
              const std::vector<Candidate>& candidates, double allowance, WorkCounter& effort)
        : relaxation_(relaxation), allowance_(allowance), effort_(effort), members_{candidates.size()} {
        for (size_t k = 0; k < members_.size; ++k) {
            const Item item = item_at(problem, candidates[k].item);
            members_.lower[k] = item.lower, members_.upper[k] = item.upper;
            members_.unit[k] = item.unit, members_.fixed[k] = item.fixed;
            amount_ += members_.base[k] = relaxation.base[candidates[k].item];
        }
        effort.spend(2 * members_.size);
        curve_ = build_curve(problem, relaxation, items_of(candidates), allowance, effort);
        amount_ += relaxation.missing;
        for (const Stretch& stretch : curve_.down.stretches) amount_ += stretch.length;
        pieces_.resize((relaxation.flexible ? 2 : 1) * members_.size + curve_.size());
    }

    Trial evaluate(double bonus) {
        const double price = price_for(bonus);
        MemberTotals totals = add_up(members_, bonus, price);
        for_each_stretch([&](double rate, double width) {
            totals.supplied += rate < price ? width : 0;
            totals.tied_width += rate == price ? width : 0;
        });
        Trial trial{bonus, price, totals.penalty, totals.count};
        if (totals.tied_width > 0)
            trial.count +=
                totals.tied_count * std::clamp((amount_ - totals.supplied) / totals.tied_width, 0.0, 1.0);

        for (const Stretch& up : curve_.up.stretches)
            trial.penalty += std::min(0.0, up.unit - price) * up.length;
        for (const Stretch& down : curve_.down.stretches)
            trial.penalty += std::min(0.0, price - down.unit) * down.length;
        const double terms = members_.size + curve_.size() + 4.0;
        const double fill = (price - relaxation_.price) * relaxation_.missing;
        trial.penalty =
            safe::lower(trial.penalty, terms) + safe::lower(fill, totals.size + std::abs(fill), 8);
        return trial;
    }

    // The best bonus for the solutions whose count is `wanted` or further from that of `near`.
    // The bound is concave in the bonus, so each next trial is where the last two tangents cross.
    Trial maximise(Trial near, double wanted) {
        const auto slope = [&](const Trial& trial) { return wanted - trial.count; };
        const double side = slope(near) > 0 ? 1 : -1;
        Trial best = near;
        std::optional<Trial> far;
        for (int step = 0; step < 12 && best.penalty_at(wanted) <= allowance_; ++step) {
            const double height = near.penalty_at(wanted);
            double distance = 1.5 * (allowance_ - height) / slope(near);
            if (far) {
                const double apart = far->bonus - near.bonus;
                distance =
                    (far->penalty_at(wanted) - height - slope(*far) * apart) / (slope(near) - slope(*far));
                const double peak = height + slope(near) * distance;
                if (peak < negligible * allowance_ || peak - best.penalty_at(wanted) <= 1e-9 * peak) break;
            }
            const double bonus = near.bonus + distance;
            if (!(side * bonus > 0 && side * bonus < 1e50)) break;
            const Trial trial = evaluate(bonus);
            if (trial.penalty_at(wanted) > best.penalty_at(wanted)) best = trial;
            (side * slope(trial) > 0 ? near : far.emplace()) = trial;
        }
        return best;
    }

    // What flipping a candidate's switch adds to a trial's bound.
    double flip(size_t position, const Trial& trial) const {
        const double unit = members_.unit[position];
        const double supply = (unit < trial.price ? members_.upper : members_.lower)[position];
        const double on = members_.fixed[position] - trial.bonus + (unit - trial.price) * supply;
        return std::max(0.0, members_.base[position] > 0 ? -on : on);
    }

  private:
    template <class Visit>
    void for_each_stretch(Visit visit) const {
        for (const Slope* slope : {&curve_.up, &curve_.down}) {
            for (const Stretch& stretch : slope->stretches)
                visit(stretch.unit, static_cast<double>(stretch.length));
        }
    }

    double price_for(double bonus) {
        Piece* end = list_pieces(members_, bonus, relaxation_.flexible, pieces_.data());
        for_each_stretch([&](double rate, double width) { *end++ = {rate, width}; });
        const double price = clearing_rate(pieces_.data(), end, std::max(amount_, 0.5), effort_);
        return std::isinf(price) ? relaxation_.price : price;
    }

    const GreedyRelaxation& relaxation_;
    double allowance_;
    WorkCounter& effort_;
    Members members_;
    FillCurve curve_;
    double amount_ = 0;  // that the pieces must supply
    std::vector<Piece> pieces_;
};

}  // namespace

double round_count(const Problem& problem, const GreedyRelaxation& relaxation,
                   std::vector<Candidate>& candidates, double allowance, WorkCounter& effort) {
    CountDual dual(problem, relaxation, candidates, allowance, effort);
    const Trial plain = dual.evaluate(0);
    const double fewer = std::floor(plain.count), more = fewer + 1;
    if (fewer == plain.count) return 0;
    const Trial below = dual.maximise(plain, fewer);
    if (below.penalty_at(fewer) < negligible * allowance) return 0;
    const Trial above = dual.maximise(plain, more);
    for (size_t k = 0; k < candidates.size(); ++k) {
        const double penalty = std::min(below.penalty_at(fewer) + dual.flip(k, below),
                                        above.penalty_at(more) + dual.flip(k, above));
        candidates[k].penalty = std::max(candidates[k].penalty, penalty);
    }
    return std::min(below.penalty_at(fewer), above.penalty_at(more));
}

}  // namespace coverpack::knapsack
