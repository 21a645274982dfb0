#pragma once

#include <memory>

#include "general/lp/simplex.hpp"

namespace coverpack::general {

// A program with its relaxation solved.
struct Core {
    Core(Program program, double step, WorkCounter& work);

    // A safe bound on the cost of all its points.
    double bound() const;

    Matrix matrix;
    Simplex simplex;
};

using CorePointer = std::shared_ptr<Core>;

// Builds cores that keep some cheapest point, if there is one that costs at most the cutoff. Each function
// returns null if it finds that there is none.
class CoreMaker {
  public:
    // Costs are multiples of `step`, if that is not 0.
    CoreMaker(double step, WorkCounter& work) : step_(step), work_(work) {}

    CorePointer make(const Program& program, Box box, const Money& cutoff) const;

    // Fixes columns by their reduced costs, and solves what is left, for as long as that makes it much
    // smaller.
    CorePointer shrink(CorePointer core, const Money& cutoff) const;

  private:
    double step_;
    WorkCounter& work_;
};

}  // namespace coverpack::general
