#include "assignment/bounds/bundle.hpp"

#include "base/vectorised.hpp"

namespace coverpack::assignment {
namespace {

// Compares the known patterns with the tables' new one. Keeps in `same` those that equal it.
COVERPACK_VECTORISED void compare(const std::vector<Table::Layer>& layers, const Bundle::Slots* holders,
                                  const double* prices, Bundle::Slots& same, double& cost,
                                  Bundle::Sums& extra) {
    Bundle::Sums sums;
    Bundle::Slots any = 0;
    double paid = cost;
    for (const Table::Layer& layer : layers) {
        const Bundle::Slots differing = holders[layer.cell] ^ (0 - Bundle::Slots{layer.on});
        const double price = prices[layer.item], taken = price * layer.on;
        paid += taken, any |= differing;
        sums.add(differing, price - 2 * taken);
    }
    same &= ~any, cost = paid, extra = sums;
}

}  // namespace

int Bundle::Patterns::spare_slot() const {
    if (const int empty = __builtin_ctz(~known); empty < slots) return empty;
    const auto worth = [&](int slot) { return std::pair(weight[slot], last_used[slot]); };
    int spare = 0;
    for (int slot = 1; slot < slots; ++slot) spare = worth(slot) < worth(spare) ? slot : spare;
    return spare;
}

Bundle::Bundle(const CellCore& core) : patterns(core.dimensions.size()), holders(core.cells.size()) {
    for (const CellCore::Item& item : core.items) centre.push_back(item.price());
}

void Bundle::learn(const Lagrangian& relaxation) {
    ++clock;
    for (size_t j = 0; j < patterns.size(); ++j) {
        Patterns& own = patterns[j];
        const std::vector<Table::Layer>& layers = relaxation.layers(j);
        Slots same = own.known;
        double cost = relaxation.value(j);
        Sums extra;  // what each pattern earns at the prices, beyond the new one
        compare(layers, holders.data(), relaxation.prices.data(), same, cost, extra);
        // None beats the new one at these prices, though it may have seemed to in a coarser table.
        for_each_bit(own.known,
                     [&](int slot) { own.cost[slot] = std::max(own.cost[slot], cost + extra[slot]); });
        const int slot = same != 0 ? __builtin_ctz(same) : own.spare_slot();
        own.cost[slot] = cost;
        own.last_used[slot] = clock;
        if (same != 0) continue;
        const Slots bit = Slots{1} << slot;
        for (const Table::Layer& layer : layers)
            holders[layer.cell] = (holders[layer.cell] & ~bit) | Slots{layer.on} << slot;
        own.known |= bit;
        own.weight[slot] = 0;
    }
}

void Bundle::adapt_stride(double gained, double promised) {
    if (gained > std::max(0.0, promised / 2)) stride *= 1.6;
    if (gained < -promised) stride /= 2;
}

void Bundle::fix(const CellCore& core, Fixing fixing) {
    patterns[core.cells[fixing.cell].dimension].known &=
        fixing.on ? holders[fixing.cell] : ~holders[fixing.cell];
}

void Bundle::forget() {
    for (Patterns& own : patterns) own.known = 0;
}

double Bundle::usage(const CellCore& core, Index cell) const {
    const Patterns& own = patterns[core.cells[cell].dimension];
    const Slots on = own.known & holders[cell];
    if (on == 0 || on == own.known) return on != 0;
    double used = 0, unused = 0;
    for_each_bit(on, [&](int slot) { used += own.weight[slot]; });
    for_each_bit(own.known & ~on, [&](int slot) { unused += own.weight[slot]; });
    return used > 0 ? used / (used + unused) : 0;
}

size_t Bundle::bytes() const {
    return centre.size() * sizeof(double) + patterns.size() * sizeof(Patterns) +
           holders.size() * sizeof(Slots);
}

}  // namespace coverpack::assignment
