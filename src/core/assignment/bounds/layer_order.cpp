#include "assignment/bounds/layer_order.hpp"

namespace coverpack::assignment {
namespace {

// The most quantity that an allowance buys from offers that come cheaper and cheaper, fractions allowed.
class Reach {
  public:
    explicit Reach(double allowance) : allowance_(allowance) {}

    void add_departure(int64_t size, double cost) {
        offers_.push_back({size, cost});
        size_ += size, cost_ += cost;
        while (cost_ - offers_[dearest_].cost > allowance_) {
            size_ -= offers_[dearest_].size, cost_ -= offers_[dearest_].cost;
            ++dearest_;
        }
    }

    void add_stretch(int64_t length, double slope) {
        stretch_ += length;
        slope_ = std::min(slope_, slope);
    }

    Int128 most() const {
        const Int128 stretch = stretch_ > 0 ? affordable(stretch_, slope_, allowance_) : 0;
        if (cost_ <= allowance_) return size_ + stretch;
        const Offer& dearest = offers_[dearest_];
        const auto share = (cost_ - allowance_) / dearest.cost;
        return size_ - whole(safe::lower(share * static_cast<double>(dearest.size), safe::any_count)) +
               stretch;
    }

  private:
    struct Offer {
        int64_t size;
        double cost;
    };

    double allowance_, slope_ = infinity, cost_ = 0;
    std::vector<Offer> offers_;
    size_t dearest_ = 0;
    Int128 size_ = 0, stretch_ = 0;
};

// An open cell, and what it costs to be on beyond its item's price.
struct Candidate {
    double ratio;  // of a departure's cost to its size
    double net;
    Index cell;
};

// Adds as much of the cell's stretch as is affordable, and returns that length.
int64_t add_stretch(LayerOrder& order, const CellCore::Cell& cell, Index condition) {
    const Int128 length = affordable(std::abs(cell.stretch), cell.slope, order.allowance);
    if (length > 0) (cell.stretch < 0 ? order.down : order.up).push_back({cell.slope, length, condition});
    return static_cast<int64_t>(length);
}

void add_entries(LayerOrder& order, const CellCore& core, std::vector<Candidate>& candidates,
                 WorkCounter& effort) {
    std::sort(candidates.begin(), candidates.end(),
              effort.metered([](auto& a, auto& b) { return a.ratio > b.ratio; }));
    Reach rise(order.allowance), fall(order.allowance);
    order.entries.reserve(candidates.size());
    for (const auto& [ratio, net, k] : candidates) {
        const CellCore::Cell& cell = core.cells[k];
        (net < 0 ? fall : rise).add_departure(cell.size, std::min(std::abs(net), order.allowance));
        const int64_t length = add_stretch(order, cell, k);
        if (length > 0) (cell.stretch < 0 ? fall : rise).add_stretch(length, cell.slope);
        order.entries.push_back({k, net < 0, cell.stretch < 0 ? -length : length, rise.most(), fall.most()});
        effort.spend(20);
    }
}

// An order of nothing but what the core has settled.
LayerOrder start(const CellCore::Dimension& dimension, double allowance, size_t m) {
    LayerOrder order;
    order.allowance = safe::upper(std::max(0.0, allowance), safe::any_count);  // for all sums held against it
    // A few moves in each dimension are rounded, each at about the price of a step.
    const double loss_a_unit = 16 * static_cast<double>(m) * std::abs(dimension.price);
    order.fine_step = loss_a_unit > 0 ? order.allowance / loss_a_unit : infinity;
    order.excess = dimension.excess;
    order.up = dimension.up, order.down = dimension.down;
    return order;
}

}  // namespace

std::vector<LayerOrder> order_layers(const CellCore& core, const std::vector<State>& states,
                                     const std::vector<double>& prices, const std::vector<double>& allowances,
                                     WorkCounter& effort) {
    const size_t m = core.dimensions.size();
    std::vector<LayerOrder> orders;
    for (size_t j = 0; j < m; ++j) orders.push_back(start(core.dimensions[j], allowances[j], m));
    std::vector<std::vector<Candidate>> candidates(m);
    for (Index k = 0; k < core.cells.size(); ++k) {
        const CellCore::Cell& cell = core.cells[k];
        LayerOrder& order = orders[cell.dimension];
        if (states[k] == State::on) {
            order.excess += cell.size;
            add_stretch(order, cell, CellCore::settled);
        } else if (states[k] == State::open) {
            const double net = cell.cost - prices[cell.item], cost = std::min(std::abs(net), order.allowance);
            candidates[cell.dimension].push_back(
                {cell.size > 0 ? cost / static_cast<double>(cell.size) : infinity, net, k});
        }
        effort.spend(2);
    }
    for (size_t j = 0; j < m; ++j) {
        add_entries(orders[j], core, candidates[j], effort);
        for (auto* side : {&orders[j].up, &orders[j].down})
            std::sort(side->begin(), side->end(), effort.metered(std::less<>()));
    }
    return orders;
}

}  // namespace coverpack::assignment
