#pragma once

#include <memory>

#include "selection/lattice.hpp"
#include "selection/record.hpp"

namespace coverpack::selection {

// Where few dimensions have many near ties, a good solution has to hit the totals almost exactly, and
// the relaxation prunes little. Meeting in the middle then beats the tree. Attempts of growing size run on
// a thinned list of the items, for solutions, until all items can be afforded, which is a proof.
class Meeting {
  public:
    // The branch's pricing decides which sets of flips are listed. It need not be optimal for its count.
    Meeting(const Table& table, std::shared_ptr<const Branch> branch, Record& record, Monitor& monitor)
        : table_(table), branch_(std::move(branch)), record_(record), monitor_(monitor) {}

    // One attempt. It costs next to nothing if the problem does not suit the method.
    void advance();
    bool finished() const { return finished_; }
    // In nodes of the tree. An attempt that is passed over counts as made.
    size_t work() const { return work_; }

  private:
    struct Attempt;

    double reach() const;
    double most_stored() const;
    Attempt prepare(std::vector<uint32_t> items);
    bool meet(const Attempt& attempt, const Lattice& lattice, const std::vector<size_t>& diameters);
    bool prove(const std::vector<uint32_t>& items, double allowance);
    void hunt(const std::vector<uint32_t>& items, double allowance);

    const Table& table_;
    std::shared_ptr<const Branch> branch_;
    Record& record_;
    Monitor& monitor_;
    size_t work_ = 0, hunts_ = 0;
    bool finished_ = false;
};

}  // namespace coverpack::selection
