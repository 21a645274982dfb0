#include "supplier/bounds/blend.hpp"

#include <utility>

#include "base/pack.hpp"
#include "base/vectorised.hpp"

namespace coverpack::supplier {
namespace {

// The weights carry over to the next step, so little work on them is enough.
constexpr int most_sweeps = 4;
constexpr size_t most_shifts = 2;

template <class T>
COVERPACK_INLINE T price_of(const T& base, const T& low, const T& high, const T& cap) {
    const T rising = base + low, falling = base + high, zero{};
    const T price = (rising > zero ? rising : zero) + (falling < zero ? falling : zero);
    return price < cap ? price : cap;
}

}  // namespace

void Blend::Rows::resize(size_t size) {
    for (auto* values : {&base, &step, &low, &high, &cap}) values->resize(size);
}

double Blend::propose(Bundle& bundle, const Domain& domain, const Scaling& scaling,
                      std::vector<double>& prices) {
    const size_t rows = domain.rows().size();
    supply_.assign(rows, 0), uses_.resize(rows), touched_.resize(rows + 1), prices_.resize(padded(rows));
    blocks_.clear(), row_of_.clear(), credits_.clear();
    cost_ = 0;
    for (const uint32_t i : domain.suppliers()) add_supplier(bundle.columns[i]);
    set_rows(bundle, domain, scaling);
    double promised = 0, gain = 0;
    for (int count = 0; count < most_sweeps; ++count) {
        const double excess = sweep(0.1 * gain / static_cast<double>(blocks_.size() + 1));
        counter_.spend(std::exchange(work_, 0) + rows);
        promised = promise(bundle, prices);
        gain = promised - bundle.centre.value();
        if (excess <= gain / 2) break;
    }
    return promised;
}

// Also makes the weights add up to 1, as they do not after patterns were forgotten.
void Blend::add_supplier(std::vector<Column>& columns) {
    double total = 0;
    for (const Column& column : columns) total += column.weight;
    for (Column& column : columns) {
        column.weight = total > 0 ? column.weight / total : 1 / static_cast<double>(columns.size());
        if (column.weight == 0) continue;
        cost_ += column.weight * column.cost;
        for (const Pattern::Entry& entry : column.entries) supply_[entry.row] += column.weight * entry.credit;
    }
    if (columns.size() > 1) add_block(columns);
}

void Blend::add_block(std::vector<Column>& columns) {
    size_t touched = 0;
    for (const Column& column : columns) {
        for (const Pattern::Entry& entry : column.entries) {
            Use& use = uses_[entry.row];
            touched_[touched] = entry.row;
            touched += use.alike == 0;
            use.alike += (use.alike == 0) | (use.credit == entry.credit);
            use.credit = entry.credit;
        }
        work_ += 2 * column.entries.size();
    }
    // The rows in which all agree share the place after the others, which is then cleared.
    const size_t first_row = row_of_.size();
    size_t width = 0;
    row_of_.resize(first_row + touched + lanes);
    for (size_t k = 0; k < touched; ++k) {
        Use& use = uses_[touched_[k]];
        const bool is_disputed = std::exchange(use.alike, 0) < columns.size();
        use.place = is_disputed ? static_cast<uint32_t>(width) : none;
        row_of_[first_row + width] = touched_[k];
        width += is_disputed;
    }
    std::fill_n(&row_of_[first_row + width], lanes, static_cast<uint32_t>(supply_.size()));
    width = padded(width);
    row_of_.resize(first_row + width);
    blocks_.push_back({&columns, width, first_row, credits_.size()});
    credits_.resize(credits_.size() + width * columns.size() + 1);
    double* credits = &credits_[blocks_.back().first_credit];
    for (const Column& column : columns) {
        for (const Pattern::Entry& entry : column.entries)
            credits[std::min<size_t>(uses_[entry.row].place, width)] = entry.credit;
        *(credits += width) = 0;
    }
}

// One more row, of zeros, pads the blocks.
void Blend::set_rows(const Bundle& bundle, const Domain& domain, const Scaling& scaling) {
    rows_.resize(supply_.size() + 1);
    for (size_t j = 0; j < supply_.size(); ++j) {
        const double step = rows_.step[j] = bundle.stride * scaling.step(j);
        rows_.base[j] = bundle.centre.prices[j];
        rows_.low[j] = step * (domain.rows()[j].least - supply_[j]);
        rows_.high[j] = step * (domain.rows()[j].most - supply_[j]);
        rows_.cap[j] = scaling.cap(j);
    }
    if (local_.base.size() < row_of_.size()) local_.resize(2 * row_of_.size());
    for (size_t k = 0; k < row_of_.size(); ++k) {
        const uint32_t j = row_of_[k];
        local_.step[k] = rows_.step[j], local_.low[k] = rows_.low[j], local_.high[k] = rows_.high[j],
        local_.cap[k] = rows_.cap[j];
    }
}

// Returns how much dearer than its cheapest pattern the supplier's blend was.
double Blend::visit(const Block& block, double negligible) {
    std::vector<Column>& columns = *block.columns;
    const size_t width = block.width, first = block.first_row;
    const double *credits = &credits_[block.first_credit], *step = local_.step.data() + first,
                 *low = local_.low.data() + first, *high = local_.high.data() + first,
                 *cap = local_.cap.data() + first;
    double *base = local_.base.data() + first, *prices = prices_.data(), first_excess = 0;
    const auto price_at = [&](size_t k, const Pack& at) {
        return price_of(at, load(low + k), load(high + k), load(cap + k));
    };
    for (size_t k = 0; k < width; k += lanes) {
        const uint32_t* row = &row_of_[first + k];
        const Pack at{rows_.base[row[0]], rows_.base[row[1]], rows_.base[row[2]], rows_.base[row[3]]};
        store(base + k, at), store(prices + k, price_at(k, at));
    }
    const size_t shifts = std::min<size_t>(columns.size() - 1, most_shifts);
    for (size_t turn = 0; turn < shifts; ++turn) {
        size_t best = 0, worst = 0;
        double least = infinity, most = -infinity, mean = 0;
        for (size_t c = 0; c < columns.size(); ++c) {
            const double net = columns[c].cost - dot(credits + c * width, prices, width);
            const double held = columns[c].weight > 0 ? net : -infinity;
            best = net < least ? c : best, worst = held > most ? c : worst;
            least = std::min(least, net), most = std::max(most, held), mean += columns[c].weight * net;
        }
        work_ += 10 + (columns.size() + 4) * (2 + width / 8);
        if (turn == 0) first_excess = mean - least;
        if (best == worst || !(mean - least > negligible)) break;
        const auto difference = [&](size_t k) {
            return load(credits + best * width + k) - load(credits + worst * width + k);
        };
        Pack curvature{};
        for (size_t k = 0; k < width; k += lanes) {
            const Pack change = difference(k) * load(step + k);
            const Pack moved = price_at(k, load(base + k) - change * columns[worst].weight);
            curvature += moved != load(prices + k) ? change * difference(k) : Pack{};
        }
        const double shift = std::min(columns[worst].weight, (most - least) / sum_of(curvature));
        columns[worst].weight -= shift, columns[best].weight += shift;
        cost_ += shift * (columns[best].cost - columns[worst].cost);
        for (size_t k = 0; k < width; k += lanes) {
            const Pack at = load(base + k) - difference(k) * load(step + k) * shift;
            store(base + k, at), store(prices + k, price_at(k, at));
        }
    }
    for (size_t k = 0; k < width; ++k) rows_.base[row_of_[first + k]] = base[k];
    return first_excess;
}

COVERPACK_VECTORISED double Blend::sweep(double negligible) {
    double excess = 0;
    for (const Block& block : blocks_) excess += visit(block, negligible);
    return excess;
}

COVERPACK_VECTORISED double Blend::promise(const Bundle& bundle, std::vector<double>& prices) const {
    prices.resize(supply_.size());
    double total = cost_;
#pragma omp simd reduction(+ : total)
    for (size_t j = 0; j < supply_.size(); ++j) {
        const double price = prices[j] = price_of(rows_.base[j], rows_.low[j], rows_.high[j], rows_.cap[j]);
        const double lacking =
            (price > 0 ? rows_.low[j] : rows_.high[j]) + rows_.base[j] - bundle.centre.prices[j];
        total += price != 0 ? price * lacking / rows_.step[j] : 0;
    }
    return total;
}

}  // namespace coverpack::supplier
