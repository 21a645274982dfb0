#include "knapsack/count_bound.hpp"

#include "base/safe.hpp"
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

class CountDual {
  public:
    CountDual(const Problem& problem, const GreedyRelaxation& relaxation,
              const std::vector<Candidate>& candidates, double allowance, WorkCounter& effort)
        : relaxation_(relaxation), allowance_(allowance), effort_(effort) {
        members_.reserve(candidates.size());
        for (const Candidate& candidate : candidates) {
            members_.push_back({item_at(problem, candidate.item), relaxation.base[candidate.item]});
            amount_ += members_.back().base;
            effort.spend(2);
        }
        curve_ = build_curve(problem, relaxation, items_of(candidates), allowance, effort);
        amount_ += relaxation.missing;
        for (const Stretch& stretch : curve_.down.stretches) amount_ += stretch.length;
    }

    Trial evaluate(double bonus) {
        Trial trial{bonus, price_for(bonus), 0, 0};
        const double price = trial.price;
        double supplied = 0, tied_width = 0, tied_count = 0, size = 0;
        const auto take = [&](const Piece& piece, double count) {
            const double below = piece.rate < price, tied = piece.rate == price;
            supplied += below * piece.width;
            trial.count += below * count;
            tied_width += tied * piece.width;
            tied_count += tied * count;
        };
        for_each_piece(bonus, take);
        if (tied_width > 0)
            trial.count += tied_count * std::clamp((amount_ - supplied) / tied_width, 0.0, 1.0);

        for (const Member& member : members_) {
            const Item& item = member.item;
            const double on = item.fixed - bonus + (item.unit - price) * item.supply_at(price);
            const double was_on = member.base > 0;
            trial.penalty +=
                std::min(0.0, on) - was_on * (item.fixed - bonus + (item.unit - price) * member.base);
            trial.count -= was_on;
            size += std::abs(item.fixed) + std::abs(bonus) + std::abs(item.unit - price) * item.upper;
        }
        for (const Stretch& up : curve_.up.stretches)
            trial.penalty += std::min(0.0, up.unit - price) * up.length;
        for (const Stretch& down : curve_.down.stretches)
            trial.penalty += std::min(0.0, price - down.unit) * down.length;
        const double terms = members_.size() + curve_.size() + 4.0;
        const double fill = (price - relaxation_.price) * relaxation_.missing;
        trial.penalty = safe::lower(trial.penalty, terms) + safe::lower(fill, size + std::abs(fill), 8);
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
        const Item& item = members_[position].item;
        const double on = item.fixed - trial.bonus + (item.unit - trial.price) * item.supply_at(trial.price);
        return std::max(0.0, members_[position].base > 0 ? -on : on);
    }

  private:
    struct Member {
        Item item;
        double base;
    };

    // Calls visit(piece, switches that it turns on).
    template <class Visit>
    void for_each_piece(double bonus, Visit visit) {
        for (const Member& member : members_) {
            const Item& item = member.item;
            const Piece first = opening(item.lower, item.upper, item.unit, item.fixed - bonus);
            visit(first, 1);
            if (first.width < item.upper) visit({item.unit, item.upper - first.width}, 0);
        }
        for (const Slope* slope : {&curve_.up, &curve_.down}) {
            for (const Stretch& stretch : slope->stretches)
                visit({stretch.unit, static_cast<double>(stretch.length)}, 0);
        }
        effort_.spend(members_.size());
    }

    double price_for(double bonus) {
        pieces_.clear();
        pieces_.reserve(2 * members_.size());
        for_each_piece(bonus, [&](const Piece& piece, double) { pieces_.push_back(piece); });
        const double price = clearing_rate(pieces_, std::max(amount_, 0.5), effort_);
        return std::isinf(price) ? relaxation_.price : price;
    }

    const GreedyRelaxation& relaxation_;
    double allowance_;
    WorkCounter& effort_;
    std::vector<Member> members_;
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
