#include "lineup.hpp"

namespace coverpack::assignment {
namespace {

// Wider than any rounding error in the sums below.
constexpr double widening = 1 + 1e-6;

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
        const auto share = static_cast<double>(cost_ - allowance_) / dearest.cost;
        return size_ - whole(share * static_cast<double>(dearest.size) / widening) + stretch;
    }

  private:
    struct Offer {
        int64_t size;
        double cost;
    };

    double allowance_, slope_ = infinity;
    std::vector<Offer> offers_;
    size_t dearest_ = 0;
    Int128 size_ = 0, stretch_ = 0;
    long double cost_ = 0;
};

// An open cell, and what it costs to be on beyond its item's price.
struct Candidate {
    double ratio;  // of a departure's cost to its size
    double net;
    Index cell;
};

// Adds as much of the cell's stretch as is affordable, and returns that length.
int64_t add_stretch(Lineup& lineup, const Core::Cell& cell, Index condition) {
    const Int128 length = affordable(std::abs(cell.stretch), cell.slope, lineup.allowance);
    if (length > 0) (cell.stretch < 0 ? lineup.down : lineup.up).push_back({cell.slope, length, condition});
    return static_cast<int64_t>(length);
}

void add_entries(Lineup& lineup, const Core& core, std::vector<Candidate>& candidates, Effort& effort) {
    sort(candidates, effort, [](const Candidate& a, const Candidate& b) { return a.ratio > b.ratio; });
    Reach rise(lineup.allowance), fall(lineup.allowance);
    lineup.entries.reserve(candidates.size());
    for (const auto& [ratio, net, k] : candidates) {
        const Core::Cell& cell = core.cells[k];
        (net < 0 ? fall : rise).add_departure(cell.size, std::min(std::abs(net), lineup.allowance));
        const int64_t length = add_stretch(lineup, cell, k);
        if (length > 0) (cell.stretch < 0 ? fall : rise).add_stretch(length, cell.slope);
        lineup.entries.push_back({k, net < 0, cell.stretch < 0 ? -length : length, rise.most(), fall.most()});
        effort.spend(20);
    }
}

// A lineup of nothing but what the core has settled.
Lineup start(const Core::Dimension& dimension, double allowance, size_t m) {
    Lineup lineup;
    lineup.allowance = std::max(0.0, allowance) * widening;
    // A few moves in each dimension are rounded, each at about the price of a step.
    const double loss_a_unit = 16 * static_cast<double>(m) * std::abs(dimension.price);
    lineup.fine_step = loss_a_unit > 0 ? lineup.allowance / loss_a_unit : infinity;
    lineup.excess = dimension.excess;
    for (const auto& [slope, length] : dimension.up) lineup.up.push_back({slope, length, Lineup::settled});
    for (const auto& [slope, length] : dimension.down)
        lineup.down.push_back({slope, length, Lineup::settled});
    return lineup;
}

}  // namespace

std::vector<Lineup> line_up(const Core& core, const std::vector<State>& states,
                            const std::vector<double>& prices, const std::vector<double>& allowances,
                            Effort& effort) {
    const size_t m = core.dimensions.size();
    std::vector<Lineup> lineups;
    for (size_t j = 0; j < m; ++j) lineups.push_back(start(core.dimensions[j], allowances[j], m));
    std::vector<std::vector<Candidate>> candidates(m);
    for (Index k = 0; k < core.cells.size(); ++k) {
        const Core::Cell& cell = core.cells[k];
        Lineup& lineup = lineups[cell.dimension];
        if (states[k] == State::on) {
            lineup.excess += cell.size;
            add_stretch(lineup, cell, Lineup::settled);
        } else if (states[k] == State::open) {
            const double net = cell.cost - prices[cell.item],
                         cost = std::min(std::abs(net), lineup.allowance);
            candidates[cell.dimension].push_back(
                {cell.size > 0 ? cost / static_cast<double>(cell.size) : infinity, net, k});
        }
        effort.spend(2);
    }
    const auto cheaper = [](const Lineup::Stretch& a, const Lineup::Stretch& b) { return a.slope < b.slope; };
    for (size_t j = 0; j < m; ++j) {
        add_entries(lineups[j], core, candidates[j], effort);
        sort(lineups[j].up, effort, cheaper);
        sort(lineups[j].down, effort, cheaper);
    }
    return lineups;
}

}  // namespace coverpack::assignment
