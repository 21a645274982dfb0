// Decides which lines have their ways listed, and how many. A list starts short, and grows when a node runs
// out.
#pragma once

#include "base/work_counter.hpp"
#include "tender/model.hpp"

namespace coverpack::tender {

class WayLists {
  public:
    // Lists the rough lines that a few offers meet.
    WayLists(Tender& tender, Monitor& monitor);

    // A line whose list cannot grow is left to its envelopes. The same line may be named twice.
    void extend(std::vector<uint32_t> lines);

  private:
    bool is_worth_listing(const Line& line) const;
    void extend(uint32_t index);

    Tender& tender_;
    WorkCounter work_;
    std::vector<size_t> counts_;  // by line, how many ways were last asked for
};

}  // namespace coverpack::tender
