#pragma once

#include <vector>

#include "base/problem.hpp"

namespace coverpack {

// A selection that owns its cells, which are added in order. All values are costs. As long as each cell has
// just one window and no offset, it stays in the plain layout, which the fastest methods ask for.
class OwnedProblem : public Problem {
  public:
    OwnedProblem() = default;
    OwnedProblem(const OwnedProblem&) = delete;

  protected:
    // Takes over all but the cells, and points into `other` for its totals and forced items.
    explicit OwnedProblem(const Problem& other);

    void add_cell(const Window* first, const Window* last);
    void add_cell(const Window& window) { add_cell(&window, &window + 1); }
    // Call it after the last cell.
    void publish();

    std::vector<double> fixed_;

  private:
    void list_windows();

    std::vector<double> lower_, upper_, unit_;
    std::vector<int64_t> window_start_;
    std::vector<Window> windows_;
};

}  // namespace coverpack
