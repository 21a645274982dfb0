#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "blender.hpp"
#include "bundle.hpp"
#include "core.hpp"
#include "hints.hpp"
#include "relaxation.hpp"

namespace coverpack::assignment {

// Depth-first branch and bound for the solutions of a core that cost at most a target. It can be paused.
class Search {
  public:
    Search(Core core, double target, const Hints& hints, size_t memory, Effort& effort);

    // Whether the core can be searched in this much memory. More makes the tables finer.
    static bool fits(const Core& core, size_t memory) { return 1600 * core.cells.size() <= memory; }

    // Goes on for about `work`, or until nothing is left.
    void run(Incumbent& incumbent, Effort& effort, uint64_t work);
    bool finished() const { return pending_.empty(); }
    void lower_target(double target) { target_ = std::min(target_, target); }

    // A bound on the solutions that are left.
    double bound() const;
    // Writes down what the last node found out.
    void save(Hints& hints) const;

    // Divides its memory for up to `wanted` searches, keeping the tables as fine. Returns for how many.
    size_t make_room(size_t wanted);
    // Hands over the node nearest the root, if there are two or more.
    std::optional<Search> split();

  private:
    using Lineups = std::shared_ptr<const std::vector<Lineup>>;

    struct Node {
        size_t inherited;              // how many fixings of the trail are its ancestors'
        std::optional<Fixing> branch;  // none at the root
        double bound;
        Lineups lineups;
        bool follows_parent;           // so the bundle at hand is the parent's
        std::optional<Bundle> bundle;  // the parent's, for a later child, while memory lasts
    };

    Search(std::shared_ptr<const Core> core, double target, size_t memory);

    double threshold(const Incumbent& incumbent) const { return std::min(target_, incumbent.cutoff()); }
    void visit(Node node, Incumbent& incumbent, Effort& effort);
    bool tighten(Node& node, Incumbent& incumbent, Effort& effort);
    bool realign(Node& node, const Incumbent& incumbent, Effort& effort);
    double evaluate(Incumbent& incumbent, Effort& effort);
    double ascend(int steps, bool patient, Incumbent& incumbent, Effort& effort);
    Fixing choose_branch() const;
    bool fix(Fixing fixing);
    void set(Fixing fixing);

    std::shared_ptr<const Core> core_;
    double target_;
    size_t memory_;
    std::vector<State> states_;
    std::vector<Index> trail_;  // the cells that are fixed, in order
    Relaxation relaxation_;
    Bundle bundle_;
    Blender blender_;
    std::vector<Node> pending_;
    std::vector<Fixing> fixings_;
};

}  // namespace coverpack::assignment
