#pragma once

#include "selection/record.hpp"

namespace coverpack::selection {

// Some walks among the items nearest the margin, for better solutions only. With many dimensions the tree
// is slow to reach good ones. `turn` varies the walks. Returns the work done, in nodes.
size_t roam(const Table& table, const std::shared_ptr<const Branch>& branch, size_t turn, Record& record,
            Monitor& monitor);

}  // namespace coverpack::selection
