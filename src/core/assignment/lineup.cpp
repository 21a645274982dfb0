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

void fill(Lineup& lineup, const Core& core, std::vector<std::pair<double, Index>>& ranked, Effort& effort) {
    std::sort(ranked.begin(), ranked.end(), [&](const auto& a, const auto& b) {
        effort.spend(1);
        return a > b;
    });
    Reach rise(lineup.allowance), fall(lineup.allowance);
    lineup.entries.reserve(ranked.size());
    for (const auto& [ratio, k] : ranked) {
        const Core::Cell& cell = core.cells[k];
        const double net = cell.cost - core.items[cell.item].price();
        (net < 0 ? fall : rise).add_departure(cell.size, std::min(std::abs(net), lineup.allowance));
        const auto length =
            static_cast<int64_t>(affordable(std::abs(cell.stretch), cell.slope, lineup.allowance));
        if (length > 0) {
            (cell.stretch < 0 ? fall : rise).add_stretch(length, cell.slope);
            (cell.stretch < 0 ? lineup.down : lineup.up).push_back({cell.slope, length, k});
        }
        lineup.entries.push_back({k, net < 0, cell.stretch < 0 ? -length : length, rise.most(), fall.most()});
        effort.spend(20);
    }
    for (auto* stretches : {&lineup.up, &lineup.down}) {
        std::sort(stretches->begin(), stretches->end(), [&](const auto& a, const auto& b) {
            effort.spend(1);
            return a.slope < b.slope;
        });
    }
}

}  // namespace

std::vector<Lineup> line_up(const Core& core, double threshold, Effort& effort) {
    const double allowance = std::max(0.0, core.allowance(threshold)) * widening;
    std::vector<std::vector<std::pair<double, Index>>> ranked(core.dimensions.size());
    for (Index k = 0; k < core.cells.size(); ++k) {
        const Core::Cell& cell = core.cells[k];
        const double departure = std::min(allowance, std::abs(cell.cost - core.items[cell.item].price()));
        ranked[cell.dimension].emplace_back(
            cell.size > 0 ? departure / static_cast<double>(cell.size) : infinity, k);
        effort.spend(2);
    }
    std::vector<Lineup> lineups(core.dimensions.size());
    for (size_t j = 0; j < lineups.size(); ++j) {
        const Core::Dimension& dimension = core.dimensions[j];
        Lineup& lineup = lineups[j];
        lineup.allowance = allowance;
        lineup.excess = dimension.excess;
        for (const auto& [slope, length] : dimension.up)
            lineup.up.push_back({slope, length, Lineup::settled});
        for (const auto& [slope, length] : dimension.down)
            lineup.down.push_back({slope, length, Lineup::settled});
        fill(lineup, core, ranked[j], effort);
    }
    return lineups;
}

}  // namespace coverpack::assignment
