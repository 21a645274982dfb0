// Where only a cell or two have several windows, the choices among them are few. Each choice is a problem
// with plain windows, and together they hold every solution at its own cost.
#pragma once

#include "cells/owned_problem.hpp"

namespace coverpack {

class WindowChoice : public OwnedProblem {
  public:
    // The number of choices, or 0 if there are more than `most`, or if some offset cannot join a fixed cost.
    static size_t count(const Problem& problem, size_t most);

    // For a problem of one dimension. The number is below the count.
    WindowChoice(const Problem& problem, size_t number);
};

}  // namespace coverpack
