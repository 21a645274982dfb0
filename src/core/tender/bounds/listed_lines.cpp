#include "tender/bounds/listed_lines.hpp"

namespace coverpack::tender {
namespace {

constexpr size_t spare_ways = 3;  // taken beyond the cheapest value

}  // namespace

void ListedLines::clear(const Tender& tender) {
    lines_.clear();
    options_.clear();
    exhausted_.clear();
    slots_.assign(1, {tender.nobody, 0, 0});
    charges_.assign(1, 0);
    slot_of_.resize(tender.nobody + 1);
    given_.resize(tender.nobody + 1);
    next_charge_ = next_weight_ = scanned_ = 0;
}

uint32_t ListedLines::slot_for(uint32_t item, const Listed& listed) {
    uint32_t& slot = slot_of_[item];
    if (slot < listed.slots.first || slot >= slots_.size() || slots_[slot].item != item) {
        slot = static_cast<uint32_t>(slots_.size());
        slots_.push_back({item, 0, 0});
        charges_.push_back(given_[item]);
    }
    ++slots_[slot].options;
    return slot;
}

// Takes the ways that are not closed, up to one that needs no undecided item, or a few past the cheapest
// value. An item counts as closed from the way on in which it is the only undecided one: later ones gain
// nothing.
void ListedLines::take_ways(const Line& line, Sides& sides, Listed& listed) {
    double least = infinity;
    size_t beyond = 0;
    for (const Way& way : line.ways) {
        ++scanned_;
        const uint8_t joined = way.sides_in(sides.data());
        if (joined & closed) continue;
        if (way.cost == infinity) break;
        Option& option =
            options_.emplace_back(Option{way.cost, 0, {}, static_cast<uint32_t>(&way - line.ways.data())});
        if (&way == &line.ways.back() && beyond < 2) exhausted_.push_back(listed.index);
        listed.is_cut = joined != open && way.cost >= least &&
                        ++beyond > spare_ways + (options_.size() - listed.options.first) / 4;
        if (joined == open || listed.is_cut) break;
        size_t count = 0;
        for (const uint32_t item : way.items) {
            if (sides[item] == undecided && count < most_slots)
                option.slots[count++] = slot_for(item, listed);
        }
        if (count == 1) sides[slots_[option.slots[0]].item] = closed;
        least = std::min(least, value(option, charges_.data()));
    }
    listed.options = span_from(listed.options.first, options_);
    listed.slots = span_from(listed.slots.first, slots_);
    for (const uint32_t slot : listed.slots)
        sides[slots_[slot].item] = slots_[slot].options == listed.options.size() ? open : undecided;
}

// The weight of ways that are gone falls to the cheapest.
void ListedLines::take_weights(const Listed& listed, const Duals& duals) {
    const auto& weights = duals.weights;
    while (next_weight_ < weights.size() && weights[next_weight_].line < listed.index) ++next_weight_;
    double left = 1, least = infinity;
    Option* cheapest = nullptr;
    const auto weigh = [&](Option& option, double weight) {
        option.weight += weight;
        for (const uint32_t slot : option.slots) slots_[slot].use += weight;
        left -= weight;
    };
    for (const uint32_t k : listed.options) {
        Option& option = options_[k];
        for (; next_weight_ < weights.size() && weights[next_weight_].line == listed.index &&
               weights[next_weight_].index <= option.position;
             ++next_weight_) {
            if (weights[next_weight_].index == option.position)
                weigh(option, std::min<double>(left, weights[next_weight_].value));
        }
        if (const double cost = value(option, charges_.data()); cost < least)
            least = cost, cheapest = &option;
    }
    if (left > 1e-6) weigh(*cheapest, left);
}

bool ListedLines::load(const Tender& tender, uint32_t index, const Duals& duals, Sides& sides,
                       const Supplier* suppliers, Tally& settled) {
    const size_t first_charge = next_charge_;
    for (; next_charge_ < duals.charges.size() && duals.charges[next_charge_].line <= index; ++next_charge_) {
        const Duals::Entry& charge = duals.charges[next_charge_];
        if (charge.line == index) given_[charge.index] = charge.value;
    }
    Listed listed{span_from(options_.size(), options_), span_from(slots_.size(), slots_), 0, index, false};
    take_ways(tender.lines[index], sides, listed);
    for (size_t k = first_charge; k < next_charge_; ++k) given_[duals.charges[k].index] = 0;
    if (listed.options.size() == 0) return false;
    const double cheapest = options_[listed.options.first].cost;
    if (listed.slots.size() == 0) {
        options_.pop_back();
        settled.add(cheapest, std::abs(cheapest), 1);
        return true;
    }
    take_weights(listed, duals);
    // A charge moves by a part of what the ways differ by, and by too little to flip an item on its own.
    double largest_step = 0;
    for (const uint32_t slot : listed.slots)
        largest_step = std::max(largest_step, suppliers[slots_[slot].item].step);
    const double spread = options_.back().cost - cheapest;
    listed.step = 1 / (largest_step + 1 / std::max(spread / 4, 1e-3 / largest_step));
    lines_.push_back(listed);
    return true;
}

void ListedLines::save(Duals& duals) const {
    duals.charges.clear();
    duals.weights.clear();
    for (const Listed& line : lines_) {
        for (const uint32_t slot : line.slots) {
            if (charges_[slot] > 0)
                duals.charges.push_back(
                    {line.index, slots_[slot].item, static_cast<float>(std::min(charges_[slot], 1e38))});
        }
        for (const uint32_t k : line.options) {
            if (options_[k].weight > 0)
                duals.weights.push_back(
                    {line.index, options_[k].position, static_cast<float>(options_[k].weight)});
        }
    }
}

size_t ListedLines::cramped() const {
    const auto is_cramped = [&](const Listed& line) {
        return line.is_cut && options_[line.options.stop - 1].weight > 0;
    };
    return static_cast<size_t>(std::count_if(lines_.begin(), lines_.end(), is_cramped));
}

// One pairwise Frank-Wolfe step, from the dearest way in use to the cheapest, at the charges that are to
// come.
void ListedLines::shift_weight(const Listed& line, const Supplier* suppliers) {
    double* trials = trials_.data();
    for (const uint32_t k : line.slots)
        trials[k] =
            std::max(0.0, charges_[k] + line.step * (slots_[k].use - suppliers[slots_[k].item].share()));
    uint32_t from = line.options.first, to = from;
    double least = infinity, most = -infinity;
    for (const uint32_t k : line.options) {
        const double cost = value(options_[k], trials), used = options_[k].weight > 0 ? cost : -infinity;
        to = cost < least ? k : to, least = std::min(least, cost);
        from = used > most ? k : from, most = std::max(most, used);
    }
    if (most <= least) return;
    const double shifted = std::min(options_[from].weight, (most - least) / (2 * line.step));
    options_[from].weight -= shifted;
    options_[to].weight += shifted;
    for (const uint32_t slot : options_[from].slots) slots_[slot].use -= shifted;
    for (const uint32_t slot : options_[to].slots) slots_[slot].use += shifted;
}

void ListedLines::ascend(Supplier* suppliers) {
    trials_.resize(charges_.size());
    for (const Listed& line : lines_) {
        shift_weight(line, suppliers);
        for (const uint32_t k : line.slots) {
            Supplier& supplier = suppliers[slots_[k].item];
            const double charge = std::max(0.0, charges_[k] + line.step * (slots_[k].use - supplier.share()));
            supplier.level += supplier.step * (charge - charges_[k]);
            charges_[k] = charge;
        }
    }
}

void ListedLines::evaluate(Tally& tally, double* reduced) const {
    double sum = 0, size = 0;
    for (const Listed& line : lines_) {
        double least = infinity;
        for (const uint32_t k : line.options) least = std::min(least, value(options_[k], charges_.data()));
        sum += least;
        size += std::abs(least) + 2 * std::abs(options_[line.options.first].cost);
    }
    for (size_t k = 1; k < slots_.size(); ++k) reduced[slots_[k].item] -= charges_[k], size += charges_[k];
    tally.add(sum, size, lines_.size() + 8);
}

}  // namespace coverpack::tender
