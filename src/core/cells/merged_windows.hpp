// Drops the windows that cannot be used or that another covers at no higher cost, and joins those that go on
// at the same price. Quantities are whole, so each cell keeps the same quantities at the same costs, and the
// solutions need no way back.
#pragma once

#include "cells/owned_problem.hpp"

namespace coverpack {

class MergedWindows : public OwnedProblem {
  public:
    // Whether some window would go.
    static bool helps(const Problem& problem);
    explicit MergedWindows(const Problem& problem);

    size_t removed = 0;
};

}  // namespace coverpack
