#pragma once

#include "base/monitor.hpp"
#include "selection/pricing.hpp"

namespace coverpack::selection {

// Where items are alike in size, rounding their number down or up lifts the bound a long way.
class CountSplit {
  public:
    // `count` is the number of items in the relaxation of the whole.
    CountSplit(const Table& table, std::shared_ptr<const Branch> whole, double count, double cutoff,
               Monitor& monitor);

    bool pays() const { return pays_; }
    // Whether the split leaves many reduced costs at 0.
    bool is_degenerate() const { return degenerate_; }
    Range open_counts(double cutoff) const;

    // A branch for each count near the relaxation's, and one for the rest on either side. Only if it pays.
    Branches branches(double cutoff);
    // Whether few of those branches were open. Many would repeat each other's work.
    bool is_narrow() const;

  private:
    std::shared_ptr<const Branch> narrowed(Range count, double cutoff);

    const Table& table_;
    Monitor& monitor_;
    std::shared_ptr<const Branch> whole_, fewer_, more_;
    bool pays_ = false, degenerate_ = false;
    size_t open_ = 0;
};

}  // namespace coverpack::selection
