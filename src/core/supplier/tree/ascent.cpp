#include "supplier/tree/ascent.hpp"

namespace coverpack::supplier {
namespace {

constexpr double first_stride = 0.2, least_stride_after_change = 0.1;

// Longer after a step that kept most of its promise, and shorter after one that went wrong.
double next_stride(double stride, double promised, double gained) {
    const double factor = gained > 0.6 * promised ? 1.5 : gained < -0.2 * promised ? 0.65 : 1;
    return std::clamp(stride * factor, 1e-9, 1e9);
}

}  // namespace

Bundle Ascent::first_bundle(const Domain& domain) const {
    Bundle bundle;
    bundle.centre.prices = scaling_.first_prices(domain);
    bundle.multipliers.resize(model_.multipliers);
    bundle.stride = first_stride;
    bundle.columns.resize(model_.suppliers.size());
    return bundle;
}

void Ascent::start(Node& node, const Totals& totals, const Goal& goal) {
    scaling_.prepare(node.domain, totals);
    node.bundle.stride = std::max(node.bundle.stride, least_stride_after_change);
    trial_.prices = node.bundle.centre.prices;
    evaluate(node, goal);
    std::swap(trial_, node.bundle.centre);
}

void Ascent::evaluate(Node& node, const Goal& goal) {
    scaling_.clamp(trial_.prices);
    relaxation_.evaluate(node.domain, trial_, node.bundle.multipliers, goal.tolerance(node));
    node.bound = std::max(node.bound, trial_.bound);
    if (!node.origin) goal.incumbent->raise_bound(node.bound);
    if (!goal.prunes(node)) node.bundle.learn(model_, node.domain, relaxation_, trial_);
}

bool Ascent::take_trial(Node& node, const Goal& goal) {
    evaluate(node, goal);
    if (goal.prunes(node) || !(trial_.value() > node.bundle.centre.value())) return false;
    std::swap(trial_, node.bundle.centre);
    return true;
}

bool Ascent::try_prices(Node& node, const Goal& goal, const std::vector<double>& prices) {
    trial_.prices = prices;
    return take_trial(node, goal);
}

void Ascent::climb(Node& node, const Goal& goal, Effort effort) {
    Bundle& bundle = node.bundle;
    for (int step = 0, idle = 0; !goal.prunes(node); ++step) {
        const double before = bundle.centre.value();
        const double promised = blend_.propose(bundle, node.domain, scaling_, trial_.prices) - before;
        idle = promised <= effort.negligible * goal.gap(node) ? idle + 1 : 0;
        if (step == effort.steps || idle == 2) return;
        const double reached = take_trial(node, goal) ? bundle.centre.value() : trial_.value();
        bundle.stride = next_stride(bundle.stride, promised, reached - before);
    }
}

}  // namespace coverpack::supplier
