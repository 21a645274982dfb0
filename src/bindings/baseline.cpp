// Lets one sanitizer build test both copies of each vectorised function. The loader asks this routine of
// GCC's what the processor can do. With COVERPACK_BASELINE in the environment it learns nothing, and picks
// the baseline.
#if defined(COVERPACK_SANITIZE) && defined(__x86_64__)
// The loader asks before it has filled the table of calls (the PLT), so this call must go around that.
extern "C" __attribute__((noplt)) char* getenv(const char* name) noexcept;
extern "C" int __real___cpu_indicator_init();
extern "C" int __wrap___cpu_indicator_init() {
    return getenv("COVERPACK_BASELINE") ? 0 : __real___cpu_indicator_init();
}
#endif
