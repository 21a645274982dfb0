// Safe bounds from the simplex's prices (Neumaier and Shcherbina, 2004).
//
// Take any prices, positive only on rows with a lower limit and negative only on those with an upper. No
// point within the rows costs less than the prices times those limits, plus the least that the reduced
// costs come to within the columns' bounds. A proof that there is no point is the same sum, at prices far
// out along a ray. It is taken in doubles with a margin, and where the margin leaves the answer open, once
// more in exact integers and double-length sums.
#include "base/safe.hpp"
#include "base/vectorised.hpp"
#include "general/lp/simplex.hpp"

namespace coverpack::general {
namespace {

COVERPACK_VECTORISED double least_within(const double* reduced, const double* lower, const double* upper,
                                         const double* width, size_t count) {
    Pack sum{};
    for (size_t j = 0; j < count; j += lanes) {
        const Pack each = load(reduced + j);
        sum += load(width + j) > 0 ? Pack{} : lesser(each * load(lower + j), each * load(upper + j));
    }
    return sum_of(sum);
}

// A precise sum that is enclosed from both sides.
struct Enclosure {
    safe::PreciseSum sum, negated;

    template <class Factor>
    void add_product(double a, Factor b) {
        sum.add_product(a, b), negated.add_product(-a, b);
    }
    double lower() const { return sum.lower(); }
    double upper() const { return -negated.lower(); }
};

}  // namespace

void Simplex::price_columns(const double* prices, double* reduced) {
    for (size_t seat = 0; seat < size(); ++seat) image_[seat] = -prices[seat];
    std::copy(matrix_.cost.begin(), matrix_.cost.end(), reduced);
    combine_rows(image_.data(), reduced);
}

double Simplex::margin_for(const double* prices) const {
    double terms = matrix_.cost_size;
    for (size_t seat = 0; seat < size(); ++seat)
        terms += std::abs(prices[seat]) * matrix_.row_size[state_.tight[seat]];
    return safe::error(2 * terms, static_cast<double>(matrix_.n + 2 * size() + 16)) + matrix_.perturbation;
}

// The prices are by seat. A child on the wrong side for its reduced cost is charged in full.
double Simplex::estimate_from(const double* prices, const double* reduced) const {
    double sum = least_within(reduced, lower_, upper_, width_, matrix_.padded_n);
    for (const uint32_t j : attached()) {
        const double gain = link_[j] == 0 ? reduced[j] : -reduced[j];
        sum += std::min(0.0, gain) * width_[j] * upper_[matrix_.parent[j]];
    }
    for (size_t seat = 0; seat < size(); ++seat) {
        const uint32_t row = state_.tight[seat];
        if (prices[seat] != 0)
            sum += prices[seat] * (prices[seat] > 0 ? matrix_.at_least : matrix_.at_most)[row];
    }
    return sum;
}

bool Simplex::prove_rough_bound() {
    for (const uint32_t row : state_.tight) {
        if (row_side_[row] * price_[row] < 0) price_[row] = 0;
    }
    refresh_reduced();
    const double estimate = estimate_from(seated_.data(), reduced_), margin = margin_for(seated_.data());
    bound_ = estimate - margin;
    room_ = safe::upper_sum(inner_cutoff_, -bound_);
    return bound_ <= inner_cutoff_;
}

bool Simplex::prove_bound() {
    if (!prove_rough_bound()) return false;
    const double blur = margin_for(seated_.data()) - matrix_.perturbation;
    if (room_ > 16 * blur || blur <= matrix_.perturbation) return true;
    return !prove_precisely(std::vector<double>(size()), true);
}

// Whether the prices at some time of the present step prove that no point matters.
bool Simplex::proves_step(double time) {
    for (size_t seat = 0; seat < size(); ++seat) {
        const uint32_t row = state_.tight[seat];
        seated_[seat] = price_[row] + time * direction_[seat];
        if (row_side_[row] * seated_[seat] < 0) seated_[seat] = 0;
    }
    price_columns(seated_.data(), trial_.data());
    const double estimate = estimate_from(seated_.data(), trial_.data()), margin = margin_for(seated_.data());
    if (estimate - margin > inner_cutoff_) return true;
    if (estimate + margin < inner_cutoff_ || margin <= 2 * matrix_.perturbation) return false;
    std::vector<double> extra(size());
    for (size_t seat = 0; seat < size(); ++seat) extra[seat] = time * direction_[seat];
    return prove_precisely(std::move(extra), false);
}

// The same bound at the prices plus `extra`, taken around a whole point near the present one, where nearly
// all terms vanish. With `refines`, the extra is what brings the basic reduced costs closer to 0, and the
// bound, the room and the reduced costs are kept. True if no point matters.
bool Simplex::prove_precisely(std::vector<double> extra, bool refines) {
    const Program& program = matrix_.program;
    work_.spend(20 * (matrix_.n + program.entries.size()));
    std::vector<Enclosure> reduced(matrix_.n);
    const auto for_owners = [&](uint32_t j, auto add) {
        add(reduced[j], 1.0);
        if (link_[j] != 0) add(reduced[matrix_.parent[j]], link_[j]);
    };
    const auto charge = [&](uint32_t row, double price) {
        for (const uint32_t k : program.rows[row].entries) {
            const Entry& entry = program.entries[k];
            for_owners(entry.column, [&](auto& sum, double factor) {
                sum.add_product(-price, entry.value * whole(factor));
            });
        }
    };
    const auto add_money = [](auto& sum, const Money& money, double factor) {
        sum.add_product(1, money.whole_part() * whole(factor));
        sum.add_product(money.rest(), factor);
    };
    for (uint32_t j = 0; j < matrix_.n; ++j)
        for_owners(j, [&](auto& sum, double factor) { add_money(sum, program.columns[j].cost, factor); });
    for (const uint32_t row : state_.tight) charge(row, price_[row]);
    for (size_t slot = 0; refines && slot < size(); ++slot) {
        if (is_fixed(state_.basic[slot])) continue;
        const double left = reduced[state_.basic[slot]].lower();
        for (size_t seat = 0; seat < size(); ++seat) extra[seat] += left * state_.inverse.row(slot)[seat];
    }
    for (size_t seat = 0; seat < size(); ++seat) {
        const uint32_t row = state_.tight[seat];
        if (row_side_[row] * (price_[row] + extra[seat]) < 0) extra[seat] = -price_[row];
        charge(row, extra[seat]);
    }

    safe::PreciseSum excess;  // of the bound over the cutoff
    add_money(excess, cutoff_, -1);
    std::vector<double> point(matrix_.n);
    for (uint32_t j = 0; j < matrix_.n; ++j) {
        const double span = is_attached(j) ? width_[j] * upper_[matrix_.parent[j]] : 0;
        const double low = is_attached(j) ? (link_[j] == 0 ? 0 : -span) : lower_[j];
        const double high = is_attached(j) ? low + span : upper_[j];
        const double own = std::max(low, std::min(std::round(own_[j]), high));
        point[j] = link_[j] == 0 ? own : own + link_[j] * point[matrix_.parent[j]];
        add_money(excess, program.columns[j].cost, point[j]);
        const double least = reduced[j].lower(), most = reduced[j].upper();
        excess.add(safe::lower(std::min(least * (high - own), most * (low - own)), 2));
        if (refines) reduced_[j] = least > 0 ? least : most < 0 ? most : 0;
    }
    for (size_t seat = 0; seat < size(); ++seat) {
        const uint32_t row = state_.tight[seat];
        Int128 lacking = row_side_[row] < 0 ? program.rows[row].at_most : program.rows[row].at_least;
        for (const uint32_t k : program.rows[row].entries)
            lacking -= program.entries[k].value * whole(point[program.entries[k].column]);
        excess.add_product(price_[row], lacking);
        excess.add_product(extra[seat], lacking);
    }
    if (refines) room_ = -excess.lower();
    add_money(excess, cutoff_, refines);
    if (refines) bound_ = excess.lower();
    return refines ? room_ < 0 : excess.lower() > 0;
}

}  // namespace coverpack::general
