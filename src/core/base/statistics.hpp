#pragma once

#include <atomic>

#include "base/money.hpp"
#include "base/monitor.hpp"
#include "base/settings.hpp"

namespace coverpack {

// What a run did. No search reads it.
struct Statistics {
    static_assert(method_count <= 64);

    // Any thread may call `ran` and add to `nodes`, though not in a hot loop.
    void ran(Method method) { methods |= uint64_t{1} << static_cast<int>(method); }
    std::atomic<uint64_t> methods{0}, nodes{0};

    // The rest belongs to the calling thread, as the incumbent does.
    size_t removed_items = 0;       // that presolve decided
    size_t removed_windows = 0;     // that presolve found to be of no use
    double root_bound = -infinity;  // before any branching, as a cost
    Method found_by = Method::none;
    Method proved_by = Method::none;  // reported only if the incumbent ends up closed
};

// Whether a method is to run now, given whether the search's own rule calls for it. If so, that is noted.
inline bool starts(Method method, const Monitor& monitor, bool is_due = true) {
    if (!monitor.settings().wants(method, is_due)) return false;
    monitor.statistics().ran(method);
    return true;
}

}  // namespace coverpack
