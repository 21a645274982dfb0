#pragma once

#include <memory>
#include <vector>

#include "core.hpp"
#include "relaxation.hpp"

namespace coverpack::assignment {

// Depth-first branch and bound for the solutions of a core that cost at most a target. It can be paused.
class Search {
  public:
    // `prices` has one for each item of the problem, NaN where none is known. The root starts from them.
    Search(Core core, double target, const std::vector<double>& prices, size_t memory, Effort& effort);

    // Goes on until the effort has reached `until` or nothing is left.
    void run(Incumbent& incumbent, Effort& effort, uint64_t until);
    bool finished() const { return pending_.empty(); }

    // A bound on the solutions that are left.
    double bound() const;
    void save_root_prices(std::vector<double>& prices) const;
    size_t nodes = 0, evaluations = 0;

  private:
    struct Shared {
        Core core;
        std::vector<Lineup> lineups;
    };

    // A node that waits: its parent's fixings are the start of the trail.
    struct Node {
        size_t trail_size;
        Relaxation::Fixing branch;
        double bound, reach;
        std::vector<double> prices;
        double moved = 0;
    };

    double threshold(const Incumbent& incumbent) const { return std::min(target_, incumbent.cutoff()); }
    void visit(Node node, Incumbent& incumbent, Effort& effort);
    bool tighten(Node& node, bool root, Incumbent& incumbent, Effort& effort);
    double ascend(Node& node, int patience, Incumbent& incumbent, Effort& effort);
    Relaxation::Fixing choose_branch() const;
    bool fix(Relaxation::Fixing fixing);
    void set(Index cell, bool on);

    std::shared_ptr<const Shared> shared_;
    const Core* core_;
    double target_;
    size_t memory_;
    Relaxation relaxation_;
    std::vector<State> states_;
    std::vector<Index> trail_;
    std::vector<Node> pending_;
    std::vector<Relaxation::Fixing> fixings_;
    std::vector<double> direction_, best_prices_, root_prices_, usage_;
    std::vector<std::array<double, 4>> pseudo_;
    std::array<double, 2> pseudo_all_{0, 0};
};

}  // namespace coverpack::assignment
