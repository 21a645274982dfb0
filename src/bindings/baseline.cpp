// Lets one sanitizer build test both copies of each vectorised function. The loader asks this routine of
// GCC's what the processor can do. With COVERPACK_BASELINE in the environment it learns nothing, and picks
// the baseline.
#if defined(COVERPACK_SANITIZE) && defined(__x86_64__)
#include <cstdlib>

extern "C" int __real___cpu_indicator_init();
extern "C" int __wrap___cpu_indicator_init() {
    return std::getenv("COVERPACK_BASELINE") ? 0 : __real___cpu_indicator_init();
}
#endif
