#pragma once

#include "base/incumbent.hpp"
#include "supplier/tree/branching.hpp"

namespace coverpack::supplier {

struct Node {
    Domain domain;
    Bundle bundle;
    double bound = -infinity;
    double cutoff = infinity;  // dearer solutions are left to another node
    double reach = 0;          // about how far above the bound its best solution lies, once that is known
    std::optional<Branch> origin{};
    bool is_upper = false;
    uint64_t inherited_changes = 0;  // the domain's, before the node was last worked on

    size_t bytes() const { return sizeof(Node) + domain.bytes(inherited_changes) + bundle.bytes(); }
};

// What a node's bound has to pass, and so how hard it is worth working on it.
struct Goal {
    const Model* model;
    Incumbent* incumbent;

    double cutoff(const Node& node) const {
        return std::min({incumbent->cutoff(), node.cutoff, model->ceiling});
    }
    bool prunes(const Node& node) const { return node.bound > cutoff(node) || node.domain.is_empty(); }

    // How far the bound has to rise. A cutoff that is far off will likely fall, so it does not count in full.
    double gap(const Node& node) const {
        const double bound = node.bundle.centre.bound;
        if (bound == -infinity) return 0;
        return std::clamp(cutoff(node) - bound, 0.0,
                          0.003 * std::abs(bound) + 1e-7 * model->ceiling + incumbent->step());
    }

    // What a knapsack may leave unproved.
    double tolerance(const Node& node) const { return 0.01 * gap(node); }
};

}  // namespace coverpack::supplier
