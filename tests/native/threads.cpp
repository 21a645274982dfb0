// What rests on the system's threads, clock and unwinding.
#include "base/statistics.hpp"
#include "base/work_counter.hpp"
#include "native.hpp"

namespace coverpack::tests {
namespace {

// Three threads work until the monitor stops them.
Stop ending_of(double time_limit, bool goes_on) {
    const Settings settings;
    Statistics statistics;
    Monitor monitor(time_limit, 0, 3, settings, statistics, [&] { return goes_on; });
    try {
        for_each_task(3, monitor, [&](size_t, size_t) {
            for (WorkCounter effort(monitor);;) effort.spend(1);
        });
    } catch (const Stopped&) {
        return monitor.stopped_by();
    }
    return Stop::none;
}

}  // namespace

void test_threads() {
    expect(ending_of(0.01, true) == Stop::time_limit, "a time limit stops all threads");
    expect(ending_of(infinity, false) == Stop::interrupt, "an interrupt stops all threads");
}

}  // namespace coverpack::tests
