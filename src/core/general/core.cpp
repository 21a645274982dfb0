#include "general/core.hpp"

#include "base/safe.hpp"
#include "general/fixing.hpp"
#include "general/program/reduction.hpp"

namespace coverpack::general {
namespace {

constexpr double play = 0.01;  // of a step between costs

// Wide ranges count for more than narrow ones, since they weaken the bound and blur its sums.
double size_of(const Box& box) {
    double size = -static_cast<double>(box.filled.size());
    for (size_t j = 0; j < box.lower.size(); ++j) {
        const double range = box.upper[j] - box.lower[j];
        size += range <= 0    ? 0
                : range < 1e4 ? 1
                : range < 1e9 ? std::log2(range / 5e3)
                              : static_cast<double>(box.lower.size());
    }
    return size;
}

}  // namespace

Core::Core(Program program, double step, WorkCounter& work)
    : matrix(std::move(program), play * step), simplex(matrix, work) {}

double Core::bound() const {
    safe::PreciseSum sum;
    sum.add(matrix.program.settled);
    sum.add(simplex.bound());
    return sum.lower();
}

CorePointer CoreMaker::make(const Program& program, Box box, const Money& cutoff) const {
    std::optional<Program> reduced = reduce(program, std::move(box), work_);
    if (!reduced) return nullptr;
    work_.spend(10 * (reduced->entries.size() + reduced->columns.size()));
    auto core = std::make_shared<Core>(std::move(*reduced), step_, work_);
    core->simplex.set_cutoff(cutoff);
    return core->simplex.solve() == Simplex::Outcome::cut_off ? nullptr : core;
}

CorePointer CoreMaker::shrink(CorePointer core, const Money& cutoff) const {
    while (core) {
        const Program& program = core->matrix.program;
        core->simplex.set_cutoff(cutoff);
        if (!core->simplex.prove_bound()) return nullptr;
        Box box = fix_by_reduced_costs(core->matrix, core->simplex);
        if (size_of(box) >= 0.8 * size_of(program.box())) break;
        core = make(program, std::move(box), cutoff);
    }
    return core;
}

}  // namespace coverpack::general
